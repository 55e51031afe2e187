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
    const side = this.canvas.width, image = new ImageData(side, side), nearest = new Float32Array(side * side).fill(-Infinity);
    this.parts.forEach(({ centre, radii }, index) => {
      // Divided by its radii, the ellipsoid is the unit sphere. A line of sight starts at (x, y, z) and runs along step.
      const over = (v) => [v[0] / radii[0], v[1] / radii[1], v[2] / radii[2]];
      const [middle, right, up, step] = [centre, camera.right, camera.up, camera.toward].map(over);
      const stepSquared = dot(step, step);
      for (let i = 0; i < nearest.length; i++) {
        const across = (2 * (i % side) + 1) / side - 1, above = 1 - (2 * Math.floor(i / side) + 1) / side;
        const x = across * right[0] + above * up[0] - middle[0];
        const y = across * right[1] + above * up[1] - middle[1];
        const z = across * right[2] + above * up[2] - middle[2];
        const half = x * step[0] + y * step[1] + z * step[2];
        const near = (Math.sqrt(half * half - stepSquared * (x * x + y * y + z * z - 1)) - half) / stepSquared;
        if (!(near > nearest[i])) continue; // NaN is a miss
        nearest[i] = near;
        const onSphere = addScaled([x, y, z], near, step);
        const colour = this.colourAt(index, onSphere), light = 0.5 + 0.5 * dot(unit(over(onSphere)), camera.toward);
        for (let k = 0; k < 3; k++) image.data[4 * i + k] = light * colour[k];
        image.data[4 * i + 3] = 255;
      }
    });
    this.canvas.getContext("2d").putImageData(image, 0, 0);
  }

  // colourAt gives the head its hair, the face and neck their skin, and the chest a red patch over the heart.
  colourAt(index, onSphere) {
    const { centre, radii } = this.parts[index];
    const x = centre[0] + radii[0] * onSphere[0], y = centre[1] + radii[1] * onSphere[1], z = centre[2] + radii[2] * onSphere[2];
    if (index === 0 && y + z - centre[2] > 0.02) return [107, 86, 72];
    if (index <= 2) return [232, 196, 160];
    return y < 0 && Math.hypot(x - 0.15, z + 0.24) < 0.19 ? [240, 48, 60] : [139, 155, 180];
  }
}
