// A small figure of the patient, which shows where the viewer stands.

const BUST_PIXELS = 76; // across, in CSS pixels

class Bust {
  constructor({ bustCentres, bustRadii }) {
    this.parts = bustCentres.map((centre, i) => ({ centre, radii: bustRadii[i] }));
    this.canvas = Object.assign(document.createElement("canvas"), { width: 1.5 * BUST_PIXELS, height: 1.5 * BUST_PIXELS });
  }

  // draw centres the figure on x and y, and names its sides.
  draw(pen, camera, x, y) {
    if (this.toward !== camera.toward) this.paint(camera);
    this.toward = camera.toward;
    pen.drawImage(this.canvas, x - BUST_PIXELS / 2, y - BUST_PIXELS / 2, BUST_PIXELS, BUST_PIXELS);
    for (const [letter, side] of [["R", -1], ["L", 1]]) {
      const [right, up, near] = camera.see([0.85 * side, 0, 0.4]);
      if (near > -0.7) writeName(pen, letter, x + (right * BUST_PIXELS) / 2, y - (up * BUST_PIXELS) / 2);
    }
  }

  paint(camera) {
    const side = this.canvas.width, image = new ImageData(side, side);
    for (let i = 0; i < side * side; i++) {
      const right = (2 * (i % side) + 1) / side - 1, up = 1 - (2 * Math.floor(i / side) + 1) / side;
      const colour = this.colourAlong(addScaled(scaled(right, camera.right), up, camera.up), camera.toward);
      if (colour) image.data.set([...colour, 255], 4 * i);
    }
    this.canvas.getContext("2d").putImageData(image, 0, 0);
  }

  // colourAlong follows a line of sight to the nearest ellipsoid. It returns null if there is none.
  colourAlong(from, toward) {
    const over = (v, radii) => [v[0] / radii[0], v[1] / radii[1], v[2] / radii[2]];
    let nearest = -Infinity, index = -1;
    this.parts.forEach(({ centre, radii }, i) => {
      // Scaled by its radii, the ellipsoid is the unit sphere.
      const start = over(addScaled(from, -1, centre), radii), step = over(toward, radii), half = dot(start, step);
      const near = (Math.sqrt(half * half - dot(step, step) * (dot(start, start) - 1)) - half) / dot(step, step);
      if (near > nearest) [nearest, index] = [near, i];
    });
    if (index < 0) return null;
    const { centre, radii } = this.parts[index], at = addScaled(from, nearest, toward);
    let colour = [139, 155, 180];
    if (index === 0 && at[1] + at[2] - centre[2] > 0.02) colour = [107, 86, 72]; // hair
    else if (index <= 2) colour = [232, 196, 160]; // skin
    else if (at[1] < 0 && Math.hypot(at[0] - 0.15, at[2] + 0.24) < 0.19) colour = [240, 48, 60]; // over the heart
    return scaled(0.5 + 0.5 * dot(unit(over(over(addScaled(at, -1, centre), radii), radii)), toward), colour);
  }
}
