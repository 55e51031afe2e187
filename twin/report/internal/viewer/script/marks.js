// What is drawn over the heart: the origins and the landmarks.

const TEXT_COLOUR = "#e6ebf2", DARK_COLOUR = "#141b26";

// clearCanvas returns a pen that draws in CSS pixels, at the screen's full resolution.
function clearCanvas(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "600 12px system-ui, sans-serif";
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.lineJoin = pen.lineCap = "round";
  return pen;
}

function strokeLine(pen, points, colour, width) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function fillDisc(pen, x, y, radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

// drawOrigins numbers the candidates, the likeliest on top. One that lies behind the near wall is faint.
function drawOrigins(pen, frame, origins, project) {
  const wallMm = 14;
  for (let i = origins.length - 1; i >= 0; i--) {
    const [x, y] = project(origins[i]), hiddenMm = frame.hiddenMm(origins[i]);
    if (hiddenMm === Infinity) continue;
    pen.globalAlpha = hiddenMm <= wallMm ? 1 : 0.35;
    fillDisc(pen, x, y, 10, "#fff");
    fillDisc(pen, x, y, 8.5, DARK_COLOUR);
    pen.fillStyle = "#fff";
    pen.fillText(i + 1, x, y + 0.5);
  }
  pen.globalAlpha = 1;
}

function writeName(pen, text, x, y) {
  pen.strokeStyle = `${DARK_COLOUR}c0`;
  pen.lineWidth = 3.5;
  pen.strokeText(text, x, y);
  pen.fillStyle = "#fff";
  pen.fillText(text, x, y);
}

// A landmark shows through this much tissue, since a valve's ring lies on the inner side of its wall.
const SHALLOW_MM = 5;

// drawLandmarks draws the parts of the rings and grooves that are in sight, and then the names that have room beside the origins.
function drawLandmarks(pen, frame, landmarks, origins, project) {
  const taken = origins.map(project).map(([x, y]) => ({ x, y, halfWidth: 10 }));
  const inSight = (place) => frame.hiddenMm(place) <= SHALLOW_MM;
  const named = landmarks.filter(({ kind, line, at, colour, radiusMm }) => {
    if (kind === "vessel") return frame.hasVessels && frame.hiddenMm(at) <= 1.5 * radiusMm;
    if (frame.cavitiesOnly && kind !== "ring") return false;
    const seen = line.map(inSight);
    for (let i = 1; i < line.length; i++) {
      if (seen[i - 1] && seen[i]) strokeLine(pen, [project(line[i - 1]), project(line[i])], colour, kind === "ring" ? 2.5 : 1.5);
    }
    return kind === "ring" ? 3 * seen.filter(Boolean).length > line.length : inSight(at);
  });
  for (const { short, at } of named) {
    const [x, middle] = project(at), halfWidth = pen.measureText(short).width / 2 + 2;
    const isFree = (y) => taken.every((other) => Math.abs(other.y - y) > 16 || Math.abs(other.x - x) > other.halfWidth + halfWidth);
    const y = [middle, middle + 18, middle - 18].find(isFree);
    if (y === undefined) continue;
    taken.push({ x, y, halfWidth });
    writeName(pen, short, x, y);
  }
}
