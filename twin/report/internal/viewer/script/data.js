// Reads the heart, the maps and the ECG that the program wrote into the page.
// Places are in mm from the middle of the heart: +x left, +y posterior, +z up.

// unpack undoes pack.go: base64, zlib, two planes of bytes, and differences.
async function unpack({ stride, bytes }) {
  const compressed = Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0));
  const stream = new Response(compressed).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Int16Array(planes.length / 2);
  for (let i = 0; i < values.length; i++) {
    values[i] = planes[i] + (planes[values.length + i] << 8) + (i < stride ? 0 : values[i - stride]);
  }
  return values;
}

// unpackLevels gives NaN where there is no value.
async function unpackLevels(levels) {
  return Float32Array.from(await unpack(levels), (level) => (level < 0 ? NaN : levels.low + levels.step * level));
}

async function readData(text) {
  const data = JSON.parse(text);
  data.shell = await readShell(data.shell, data.anatomy);
  data.grid = new Grid(data.grid, await unpack(data.grid.filled), data.shell.samples);
  data.segments = await unpack(data.segments);
  for (const map of data.maps) map.values = await unpackLevels(map.values);
  for (const lead of data.ecg.leads) {
    lead.measured = await unpackLevels(lead.measured);
    lead.simulated = await unpackLevels(lead.simulated);
  }
  return data;
}

// readShell adds the vessels after the heart's own points, which alone are samples.
async function readShell(packed, { vesselPoints, vesselTriangles }) {
  const own = Array.from(await unpack(packed.points), (steps) => steps * packed.stepMm), samples = own.length / 3;
  const points = Float32Array.from(own.concat(vesselPoints.flat()));
  const triangles = await unpack(packed.triangles);
  const endocardial = await unpack(packed.endocardial);
  const cavities = triangles.filter((_, i) => {
    const first = i - (i % 3);
    return endocardial[triangles[first]] && endocardial[triangles[first + 1]] && endocardial[triangles[first + 2]];
  });
  const withVessels = Int16Array.from([...triangles, ...vesselTriangles.flat().map((point) => samples + point)]);
  return { points, samples, triangles, cavities, withVessels, normals: findNormals(points, withVessels) };
}

// findNormals averages the faces round each point, weighted by area.
function findNormals(points, triangles) {
  const normals = new Float32Array(points.length);
  const at = (list, point) => list.subarray(3 * point, 3 * point + 3);
  for (let t = 0; t < triangles.length; t += 3) {
    const corners = triangles.subarray(t, t + 3);
    const first = at(points, corners[0]);
    const normal = cross(addScaled(at(points, corners[1]), -1, first), addScaled(at(points, corners[2]), -1, first));
    for (const point of corners) normals.set(addScaled(at(normals, point), 1, normal), 3 * point);
  }
  for (let point = 0; 3 * point < normals.length; point++) normals.set(unit(at(normals, point)), 3 * point);
  return normals;
}

// Grid finds the samples inside the wall, which colour the face of a cut.
class Grid {
  // The grid's samples follow the shell's, from the index first.
  constructor({ side, spacingMm }, filled, first) {
    this.side = side;
    this.spacingMm = spacingMm;
    this.samples = Int32Array.from(filled, (isFilled) => (isFilled ? first++ : -1));
  }

  // interpolate is trilinear between the corners of a place's cell. Next to a corner
  // without a value, as at the edge of a scar, or if asked to, it takes the nearest corner's.
  interpolate(values, x, y, z, nearestOnly) {
    const { side, samples } = this;
    const middle = (side - 1) / 2;
    x = x / this.spacingMm + middle;
    y = y / this.spacingMm + middle;
    z = z / this.spacingMm + middle;
    const i = Math.floor(x), j = Math.floor(y), k = Math.floor(z);
    let sum = 0, total = 0, heaviest = 0, nearest = NaN;
    for (let corner = 0; corner < 8; corner++) {
      const di = corner & 1, dj = (corner >> 1) & 1, dk = corner >> 2;
      const sample = samples[i + di + side * (j + dj + side * (k + dk))];
      if (!(sample >= 0)) continue;
      const weight = (di ? x - i : 1 - x + i) * (dj ? y - j : 1 - y + j) * (dk ? z - k : 1 - z + k);
      sum += weight * values[sample];
      total += weight;
      if (weight > heaviest) {
        heaviest = weight;
        nearest = values[sample];
      }
    }
    return nearestOnly || Number.isNaN(sum) ? nearest : sum / total;
  }
}
