// The twelve leads, with a cursor at the time that the heart shows.

const MEASURED_COLOUR = "#5d6a7f", SIMULATED_COLOUR = "#8fe6ff", CURSOR_COLOUR = "#ffd23f";

class Traces {
  constructor(canvas, ecg) {
    this.canvas = canvas;
    this.ecg = ecg;
    this.startMs = ecg.startMs;
    this.endMs = ecg.startMs + ecg.leads[0].measured.length - 1;
  }

  // layOut gives each lead a box. All have one gain, and the leads of a row have one baseline.
  layOut() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { leads } = this.ecg;
    const columns = width > 1.3 * height ? 4 : 2, rows = leads.length / columns;
    const gap = 10, above = 12;
    const spans = Array.from({ length: rows }, () => ({ upMv: 0.05, downMv: 0.05 }));
    leads.forEach((lead, i) => {
      const span = spans[i % rows];
      for (const mv of lead.fitted ? [...lead.measured, ...lead.simulated] : lead.simulated) {
        span.upMv = Math.max(span.upMv, mv || 0);
        span.downMv = Math.max(span.downMv, -mv || 0);
      }
    });
    this.pixelsPerMv = (height - gap - rows * above) / spans.reduce((sum, span) => sum + span.upMv + span.downMv, 0);
    this.boxWidth = (width - gap) / columns - gap;
    let top = 0;
    const bands = spans.map(({ upMv, downMv }) => {
      const baseline = top + above + upMv * this.pixelsPerMv;
      const band = { top, baseline, bottom: baseline + downMv * this.pixelsPerMv };
      top = band.bottom;
      return band;
    });
    this.boxes = leads.map((_, i) => ({ ...bands[i % rows], left: gap + Math.floor(i / rows) * (this.boxWidth + gap) }));
  }

  x(box, timeMs) {
    return box.left + (this.boxWidth * (timeMs - this.startMs)) / (this.endMs - this.startMs);
  }

  // timeAt is the time under a pointer, in whichever column it is.
  timeAt(x) {
    const box = this.boxes.findLast((box) => box.left <= x + 5) ?? this.boxes[0];
    return this.startMs + clamp((x - box.left) / this.boxWidth, 0, 1) * (this.endMs - this.startMs);
  }

  draw(timeMs) {
    const pen = clearCanvas(this.canvas);
    this.ecg.leads.forEach((lead, i) => {
      const box = this.boxes[i];
      pen.fillStyle = "#ffffff0d"; // behind the QRS
      pen.fillRect(this.x(box, 0), box.top, this.x(box, this.ecg.qrsMs) - this.x(box, 0), box.bottom - box.top);
      this.drawTrace(pen, box, lead.measured, MEASURED_COLOUR, 4.2);
      pen.setLineDash(lead.fitted ? [] : [4, 3]);
      this.drawTrace(pen, box, lead.simulated, SIMULATED_COLOUR, 1.2);
      pen.setLineDash([]);
      pen.fillStyle = TEXT_COLOUR;
      pen.textAlign = "right";
      pen.fillText(lead.fitted ? lead.name : `${lead.name}, not fitted`, box.left + this.boxWidth, Math.max(box.baseline - 22, box.top + 8));
      if (timeMs !== null) {
        strokeLine(pen, [[this.x(box, timeMs), box.top], [this.x(box, timeMs), box.bottom]], CURSOR_COLOUR, 1.5);
      }
    });
  }

  // drawTrace stays within the row, which only a lead that was not fitted can leave.
  drawTrace(pen, box, trace, colour, width) {
    const y = (mv) => clamp(box.baseline - mv * this.pixelsPerMv, box.top, box.bottom);
    strokeLine(pen, Array.from(trace, (mv, ms) => [this.x(box, this.startMs + ms), y(mv)]), colour, width);
  }
}
