// What is drawn over the heart: the origins, the landmarks, and a torso that shows the direction of view.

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

// drawTorso draws a figure of balls, 60 pixels tall, as the camera would see the patient.
function drawTorso(pen, camera, x, y) {
  const skin = [150, 165, 188];
  const balls = [
    { at: [0, 0, 21], radius: 7.5 }, // the head
    { at: [0, -7.5, 20], radius: 2 }, // the nose
    { at: [-2.8, -6.6, 23], radius: 1.2, colour: [20, 27, 38] }, // the eyes
    { at: [2.8, -6.6, 23], radius: 1.2, colour: [20, 27, 38] },
    { at: [3, -6, 1], radius: 4, colour: [240, 80, 90] }, // the heart
  ];
  for (let z = -20; z <= 6; z += 2) {
    const halfWidth = 4 + (z + 20) / 9;
    for (let across = -1; across <= 1; across += 0.25) balls.push({ at: [across * halfWidth, 0, z], radius: 6.5 });
    for (const side of [-1, 1]) balls.push({ at: [side * (14 + (6 - z) / 5), 0, z + 2], radius: 3 });
  }
  for (const ball of balls) ball.seen = camera.see(ball.at);
  for (const { seen, radius, colour = skin } of balls.sort((a, b) => a.seen[2] - b.seen[2])) {
    fillDisc(pen, x + seen[0], y - seen[1], radius, `rgb(${scaled(1 + seen[2] / 70, colour)})`);
  }
  pen.fillStyle = TEXT_COLOUR;
  for (const [letter, side] of [["R", -1], ["L", 1]]) {
    const [right, up, near] = camera.see([31 * side, 0, 0]);
    if (near > -26) pen.fillText(letter, x + right, y - up);
  }
}
