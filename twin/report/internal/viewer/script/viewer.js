// The viewer's state, and the loop that draws whatever has changed.

// While the heart moves it is drawn with few pixels, and sharply once it has rested.
const QUICK_PIXELS = 300e3, SHARP_PIXELS = 1.4e6, REST_MS = 150;

// The beat plays this many ms in a second: slowly while the wave spreads, and faster after it.
const QRS_PACE = 30, T_WAVE_PACE = 90;

// The ways to show the heart, beside the standard sections.
const WHOLE = { name: "whole heart" };
const FACING = { name: "cut facing this view" };
const CAVITIES = { name: "endocardia only" };

class Viewer {
  constructor(root, data) {
    this.root = root;
    this.data = data;
    this.canvas = part("heart");
    this.camera = new Camera(data.radiusMm);
    this.frame = new Frame(data);
    this.painter = new Painter(data.maps);
    this.traces = new Traces(part("ecg"), data.ecg);
    this.cuts = [WHOLE, FACING, ...data.sections, ...(data.shell.cavities.length ? [CAVITIES] : [])];
    this.deepestMm = Math.ceil(data.radiusMm);
    this.pointer = null;
    this.bust = new Bust(data.anatomy);
    this.options = { landmarks: true, mapping: false };
    // Each step of drawing is done again only if it is stale. A stale frame makes the later steps stale too.
    this.stale = { layout: true, frame: true, colours: true, picture: true };
    this.controls = new Controls(this);
    listenToKeys(this);
    listenToPointers(this, this.canvas);
    listenToTraces(this, this.traces.canvas);
    new ResizeObserver(() => this.redraw("layout")).observe(this.canvas);
    this.reset();
  }

  get colours() {
    return this.options.mapping && this.map.wave === "activation" ? this.data.mappingColours : this.map.colours;
  }

  // reset faces the likeliest origin if there is one.
  reset() {
    const { views, origins, maps } = this.data;
    const facing = (view) => (origins.length ? dot(view.toward, origins[0]) : 0);
    this.look(views.reduce((best, view) => (facing(view) > facing(best) ? view : best)));
    this.showMap(maps[0]);
    this.cutOpen(WHOLE);
    this.seek(null);
  }

  look(view) {
    this.camera.look(view);
    this.redraw("frame");
  }

  moveCamera(change) {
    change(this.camera);
    this.redrawQuickly();
  }

  zoom(steps) {
    this.moveCamera((camera) => camera.magnify(1.25 ** steps));
  }

  showMap(map) {
    this.map = map;
    this.redraw("colours");
  }

  toggle(option) {
    this.options[option] = !this.options[option];
    this.redraw("frame");
  }

  // cutOpen turns the camera to look into a standard section. Any cut then stays with the heart as it turns.
  cutOpen(cut) {
    this.cut = cut;
    this.depthMm = 0;
    this.section = cut === FACING ? { normal: this.camera.toward, offsetMm: 0 } : cut;
    if (cut.normal) this.camera.look(cut);
    this.redraw("frame");
  }

  // cutTo removes depthMm more than the section does.
  cutTo(depthMm) {
    if (!this.plane()) this.cutOpen(FACING);
    this.depthMm = clamp(depthMm, -this.deepestMm, this.deepestMm);
    this.redrawQuickly();
  }

  plane() {
    const { normal, offsetMm } = this.section;
    return normal ? { normal, offsetMm: offsetMm - this.depthMm } : null;
  }

  // seek pauses at a time from the QRS onset. Null shows the whole map.
  seek(timeMs) {
    this.playing = false;
    this.timeMs = timeMs === null ? null : clamp(timeMs, this.traces.startMs, this.traces.endMs);
    this.redraw("picture");
  }

  playOrPause() {
    this.playing = !this.playing;
    if (this.timeMs === null || this.timeMs >= this.traces.endMs) this.timeMs = this.traces.startMs;
    this.playedAt = performance.now();
    this.redraw("picture");
  }

  // advance moves the time on, and ends with the whole map.
  advance() {
    const now = performance.now(), seconds = Math.min((now - this.playedAt) / 1000, 0.25);
    this.playedAt = now;
    this.timeMs += seconds * (this.timeMs < this.painter.activation.max ? QRS_PACE : T_WAVE_PACE);
    if (this.timeMs > this.traces.endMs) this.seek(null);
    this.redraw("picture");
  }

  // pointAt takes a place on the canvas, or null.
  pointAt(place) {
    this.pointer = place;
    this.redraw();
  }

  redrawQuickly() {
    clearTimeout(this.moving);
    this.moving = setTimeout(() => {
      this.moving = 0;
      this.redraw("frame");
    }, REST_MS);
    this.redraw("frame");
  }

  redraw(step) {
    if (step) this.stale[step] = true;
    this.root.setAttribute("aria-busy", true);
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      if (this.playing) this.advance();
      this.draw();
      this.root.setAttribute("aria-busy", Boolean(this.moving || this.request));
    });
  }

  draw() {
    const { stale, frame, camera } = this;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return; // hidden, as in print
    this.stale = {};
    if (stale.layout) this.traces.layOut();
    if ((stale.frame ||= stale.layout)) {
      const scale = Math.min(Math.sqrt((this.moving ? QUICK_PIXELS : SHARP_PIXELS) / (width * height)), Math.max(devicePixelRatio, 2));
      const scene = { plane: this.plane(), cavitiesOnly: this.cut === CAVITIES, landmarks: this.options.landmarks };
      frame.draw(camera, scene, Math.ceil(width * scale), Math.ceil(height * scale));
    }
    if ((stale.colours ||= stale.frame)) this.painter.paintMap(frame, this.map, this.colours, frame.width / width);
    if (stale.picture || stale.colours) {
      const pen = clearCanvas(this.canvas);
      const project = (place) => camera.project(place, width, height);
      pen.drawImage(this.painter.picture(this.timeMs), 0, 0, width, height);
      if (this.options.landmarks) drawLandmarks(pen, frame, this.data.anatomy.landmarks, this.data.origins, project);
      drawOrigins(pen, frame, this.data.origins, project);
      this.bust.draw(pen, camera, 50, height - 44);
    }
    if (stale.picture || stale.layout) this.traces.draw(this.timeMs);
    this.controls.show();
  }
}

// start shows the viewer only once its data is read, so a browser that cannot do that keeps the still pictures alone.
async function start() {
  const root = document.getElementById("viewer");
  if (!globalThis.DecompressionStream || !part("heart").getContext("2d")) return;
  new Viewer(root, await readData(part("data").textContent));
  root.hidden = false;
}
