// Vectors, and a camera that looks at the heart from far away.

const DEGREE = Math.PI / 180;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const scaled = (factor, a) => [factor * a[0], factor * a[1], factor * a[2]];
const addScaled = (a, factor, b) => [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
const unit = (a) => scaled(1 / (Math.sqrt(dot(a, a)) || 1), a);

// spin turns two perpendicular vectors in their plane, from a toward b.
function spin(a, b, degrees) {
  const sin = Math.sin(degrees * DEGREE), cos = Math.cos(degrees * DEGREE);
  return [addScaled(scaled(cos, a), sin, b), addScaled(scaled(cos, b), -sin, a)];
}

const MIN_ZOOM = 0.6, MAX_ZOOM = 8;

class Camera {
  constructor(radiusMm) {
    this.radiusMm = radiusMm;
  }

  // look takes one of the named views, with the whole heart in the picture.
  look(view) {
    ({ right: this.right, up: this.up, toward: this.toward } = view);
    this.view = view; // null once the camera has been turned away from it
    this.zoom = 1;
    this.middleMm = [0, 0]; // the place at the picture's centre, to the right and up
  }

  // turn drags the near side of the heart to the right and upward.
  turn(rightDegrees, upDegrees) {
    [this.toward, this.right] = spin(this.toward, this.right, -rightDegrees);
    [this.toward, this.up] = spin(this.toward, this.up, -upDegrees);
    this.view = null;
  }

  // move slides the heart to the right and upward, but never out of the picture.
  move(rightMm, upMm) {
    this.middleMm = [rightMm, upMm].map((mm, axis) => clamp(this.middleMm[axis] - mm, -this.radiusMm, this.radiusMm));
  }

  // magnify keeps still the place that lies so far to the right of the picture's centre, and above it.
  magnify(factor, rightMm = 0, upMm = 0) {
    const zoom = clamp(this.zoom * factor, MIN_ZOOM, MAX_ZOOM);
    const drift = this.zoom / zoom - 1;
    this.move(drift * rightMm, drift * upMm);
    this.zoom = zoom;
  }

  // pixelsPerMm at zoom 1 fits the heart from any side, with a margin.
  pixelsPerMm(width, height) {
    return (this.zoom * Math.min(width, height)) / (2.15 * this.radiusMm);
  }

  // see returns a direction with x to the right, y up and z toward the viewer.
  see(direction) {
    return [dot(direction, this.right), dot(direction, this.up), dot(direction, this.toward)];
  }

  // project returns a place in pixels across and down, and in mm toward the viewer.
  project(place, width, height) {
    const [x, y, z] = this.see(place);
    const scale = this.pixelsPerMm(width, height);
    return [width / 2 + (x - this.middleMm[0]) * scale, height / 2 - (y - this.middleMm[1]) * scale, z];
  }

  // angles names the direction as a catheter lab does, as in "LAO 45°, cranial 20°".
  angles() {
    const [x, y, z] = this.toward;
    const azimuth = Math.round(Math.atan2(x, -y) / DEGREE);
    const elevation = Math.round(Math.atan2(z, Math.hypot(x, y)) / DEGREE);
    const side = azimuth > 0 ? "L" : "R", off = Math.abs(azimuth);
    const round = { 0: "AP", 180: "PA" }[off] ?? (off > 90 ? `${side}PO ${180 - off}°` : `${side}AO ${off}°`);
    return elevation ? `${round}, ${elevation > 0 ? "cranial" : "caudal"} ${Math.abs(elevation)}°` : round;
  }
}
