// The rasteriser. A frame knows what each pixel shows, and how it is lit, but has no colours.

// What a pixel shows is one of these, or else the index of its triangle's first corner.
const NOTHING = -1, CUT_FACE = -2;

class Frame {
  constructor(data) {
    this.shell = data.shell;
    this.grid = data.grid;
    this.radiusMm = data.radiusMm;
    // Each point of the shell as the camera sees it, its normal likewise, and how far it lies past the cut.
    this.seen = new Float64Array(data.shell.points.length);
    this.seenNormals = new Float32Array(data.shell.points.length);
    this.beyondMm = new Float64Array(data.shell.points.length / 3);
  }

  // draw replaces the picture. The plane, if there is one, removes all that lies more than offsetMm along its normal.
  draw(camera, { plane, cavitiesOnly, landmarks }, width, height) {
    this.clear(width, height);
    this.camera = Object.assign(new Camera(), camera);
    this.plane = plane;
    this.cavitiesOnly = cavitiesOnly;
    const open = cavitiesOnly || plane !== null;
    this.hasVessels = landmarks && !open;
    this.triangles = cavitiesOnly ? this.shell.cavities : this.hasVessels ? this.shell.withVessels : this.shell.triangles;
    this.project();
    for (let t = 0; t < this.triangles.length; t += 3) this.fill(t, open);
    if (plane && !cavitiesOnly) this.closeCut();
    this.illuminate();
  }

  clear(width, height) {
    const pixels = width * height;
    if (!(this.shows?.length >= pixels)) {
      this.shows = new Int32Array(pixels);
      this.winding = new Int8Array(pixels);
      this.nearMm = new Float32Array(pixels); // toward the viewer
      this.weightB = new Float32Array(pixels); // of the triangle's second corner
      this.weightC = new Float32Array(pixels);
      this.light = new Float32Array(pixels);
      this.gloss = new Uint8Array(pixels);
    }
    this.width = width;
    this.height = height;
    this.shows.fill(NOTHING, 0, pixels);
    this.winding.fill(0, 0, pixels);
    this.nearMm.fill(-Infinity, 0, pixels);
    this.sampled = new Map();
  }

  project() {
    const { camera, plane, shell: { points, normals } } = this;
    this.scale = camera.pixelsPerMm(this.width, this.height);
    for (let i = 0; i < points.length; i += 3) {
      const place = [points[i], points[i + 1], points[i + 2]];
      this.seen.set(camera.project(place, this.width, this.height), i);
      this.seenNormals.set(camera.see([normals[i], normals[i + 1], normals[i + 2]]), i);
      this.beyondMm[i / 3] = plane ? dot(plane.normal, place) - plane.offsetMm : -1;
    }
  }

  // fill draws a triangle row by row. One that faces away can be seen only if the surface is open.
  fill(t, open) {
    const { seen, beyondMm, triangles, width, shows, nearMm, winding, weightB, weightC } = this;
    const a = triangles[t], b = triangles[t + 1], c = triangles[t + 2];
    const ax = seen[3 * a], ay = seen[3 * a + 1], az = seen[3 * a + 2];
    const bx = seen[3 * b], by = seen[3 * b + 1], cx = seen[3 * c], cy = seen[3 * c + 1];
    const area = (cx - ax) * (by - ay) - (bx - ax) * (cy - ay);
    if (area === 0 || (area < 0 && !open) || Math.min(beyondMm[a], beyondMm[b], beyondMm[c]) > 0) return;
    const nearB = seen[3 * b + 2] - az, nearC = seen[3 * c + 2] - az;
    const beyondA = beyondMm[a], beyondB = beyondMm[b] - beyondA, beyondC = beyondMm[c] - beyondA;
    const lastRow = Math.min(Math.ceil(Math.max(ay, by, cy) - 0.5), this.height);
    for (let y = Math.max(Math.ceil(Math.min(ay, by, cy) - 0.5), 0); y < lastRow; y++) {
      const row = y + 0.5;
      // The row crosses two of the edges, and the third gives NaN.
      const ab = crossing(ax, ay, bx, by, row), bc = crossing(bx, by, cx, cy, row), ca = crossing(cx, cy, ax, ay, row);
      const one = Number.isNaN(ab) ? bc : ab, other = Number.isNaN(ca) ? bc : ca;
      const end = Math.min(Math.ceil(Math.max(one, other) - 0.5), width);
      for (let x = Math.max(Math.ceil(Math.min(one, other) - 0.5), 0); x < end; x++) {
        const dx = x + 0.5 - ax, dy = row - ay;
        const wb = ((cx - ax) * dy - (cy - ay) * dx) / area, wc = ((by - ay) * dx - (bx - ax) * dy) / area;
        if (beyondA + wb * beyondB + wc * beyondC > 0) continue;
        const i = y * width + x, near = az + wb * nearB + wc * nearC;
        winding[i] += area < 0 ? 1 : -1;
        if (near > nearMm[i]) {
          nearMm[i] = near;
          shows[i] = t;
          weightB[i] = wb;
          weightC[i] = wc;
        }
      }
    }
  }

  // closeCut adds the face of the cut. Where a line of sight leaves the wall
  // more often than it enters, it must have met the plane inside the wall.
  closeCut() {
    const [nx, ny, nz] = this.camera.see(this.plane.normal);
    if (nz <= 0) return; // the face looks away
    for (let y = 0, i = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++, i++) {
        if (this.winding[i] <= 0) continue;
        this.shows[i] = CUT_FACE;
        this.nearMm[i] = (this.plane.offsetMm - nx * this.rightMm(x) - ny * this.upMm(y)) / nz;
      }
    }
  }

  rightMm(x) {
    return this.camera.middleMm[0] + (x + 0.5 - this.width / 2) / this.scale;
  }

  upMm(y) {
    return this.camera.middleMm[1] - (y + 0.5 - this.height / 2) / this.scale;
  }

  // illuminate lights the heart from above the viewer's left shoulder, dims what is far, and darkens outlines.
  illuminate() {
    const { shows, triangles, seenNormals: normals, weightB, weightC, light, gloss, nearMm, width, radiusMm } = this;
    const [lampX, lampY, lampZ] = unit([-0.3, 0.45, 0.85]);
    const [halfX, halfY, halfZ] = unit([lampX, lampY, lampZ + 1]);
    const cutLight = this.plane ? 0.8 + 0.2 * this.camera.see(this.plane.normal)[2] : 0;
    const edgeMm = radiusMm / 10, pixels = width * this.height;
    const outlines = (i, j) => j >= 0 && j < pixels && (nearMm[j] > nearMm[i] + edgeMm || shows[j] === CUT_FACE);
    for (let i = 0; i < pixels; i++) {
      const t = shows[i];
      if (t < 0) {
        light[i] = cutLight;
        gloss[i] = 0;
        continue;
      }
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const wb = weightB[i], wc = weightC[i], wa = 1 - wb - wc;
      const x = wa * normals[a] + wb * normals[b] + wc * normals[c];
      const y = wa * normals[a + 1] + wb * normals[b + 1] + wc * normals[c + 1];
      const z = wa * normals[a + 2] + wb * normals[b + 2] + wc * normals[c + 2];
      // The cavities' shells are seen from both sides, so the normal is turned toward the viewer.
      const length = (z < 0 ? -1 : 1) * (Math.sqrt(x * x + y * y + z * z) || 1);
      const diffuse = Math.max((x * lampX + y * lampY + z * lampZ) / length, 0);
      const mirror = (x * halfX + y * halfY + z * halfZ) / length;
      const outlined = outlines(i, i - 1) || outlines(i, i + 1) || outlines(i, i - width) || outlines(i, i + width);
      light[i] = (outlined ? 0.35 : 1) * (0.52 + 0.5 * diffuse) * Math.min(0.97 + (0.35 * nearMm[i]) / radiusMm, 1);
      gloss[i] = mirror > 0.9 && !outlined ? 2600 * (mirror - 0.9) ** 2 : 0;
    }
  }

  onVessel(i) {
    return this.shows[i] >= this.shell.triangles.length;
  }

  // valueAt returns what a list of samples has at a pixel: between the samples round it, or at the nearest.
  valueAt(values, i, nearestOnly) {
    const t = this.shows[i];
    if (t === NOTHING || this.onVessel(i)) return NaN;
    if (t === CUT_FACE) {
      const { right, up, toward } = this.camera;
      const x = this.rightMm(i % this.width), y = this.upMm(Math.floor(i / this.width)), z = this.nearMm[i];
      return this.grid.interpolate(values,
        x * right[0] + y * up[0] + z * toward[0],
        x * right[1] + y * up[1] + z * toward[1],
        x * right[2] + y * up[2] + z * toward[2], nearestOnly);
    }
    const a = values[this.triangles[t]], b = values[this.triangles[t + 1]], c = values[this.triangles[t + 2]];
    const wb = this.weightB[i], wc = this.weightC[i], wa = 1 - wb - wc;
    const between = wa * a + wb * b + wc * c;
    if (!nearestOnly && !Number.isNaN(between)) return between;
    return wa >= wb && wa >= wc ? a : wb >= wc ? b : c;
  }

  // sample returns a map's value at every pixel, and keeps it until the next picture.
  sample(map) {
    if (!this.sampled.has(map)) {
      const values = new Float32Array(this.width * this.height);
      for (let i = 0; i < values.length; i++) values[i] = this.valueAt(map.values, i, false);
      this.sampled.set(map, values);
    }
    return this.sampled.get(map);
  }

  // pixelAt takes fractions of the width and the height. It returns -1 off the heart.
  pixelAt(across, down) {
    if (!(across >= 0 && across < 1 && down >= 0 && down < 1)) return -1;
    const i = Math.floor(down * this.height) * this.width + Math.floor(across * this.width);
    return this.shows[i] === NOTHING ? -1 : i;
  }

  // hiddenMm is how far a place lies behind what is seen: 0 if nothing hides it, and Infinity if it is cut away.
  hiddenMm(place) {
    const spareMm = 1;
    if (this.plane && dot(this.plane.normal, place) > this.plane.offsetMm + spareMm) return Infinity;
    const [x, y, z] = this.camera.project(place, this.width, this.height);
    const i = this.pixelAt(x / this.width, y / this.height);
    return i < 0 ? 0 : Math.max(this.nearMm[i] - z, 0);
  }
}

// crossing is where an edge meets a row, or NaN if it does not. The two triangles
// of an edge get the very same number, so no pixel is missed or counted twice.
function crossing(x0, y0, x1, y1, row) {
  if (y0 > y1) return crossing(x1, y1, x0, y0, row);
  return y0 <= row && row < y1 ? x0 + ((x1 - x0) * (row - y0)) / (y1 - y0) : NaN;
}
