// Colours a frame by a map, and shows the waves that pass over it.

const NO_VALUE = [163, 155, 160]; // tissue that no wave reaches
const VESSEL = [169, 180, 198];
const RESTING = [102, 112, 127];
const FRONT = [216, 251, 255];
const FRONT_MS = 4; // the depth of the activation's bright front
const RECOVERING_MS = 12; // the time that a place takes to fade back to rest

const parseColour = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

// shadesOf spreads a list of colours over 256 steps, each of red, green and blue.
function shadesOf(colours) {
  const stops = colours.map(parseColour);
  return Array.from({ length: 256 }, (_, step) => {
    const at = (step / 255) * (stops.length - 1);
    const before = Math.min(Math.floor(at), stops.length - 2);
    return addScaled(scaled(1 - (at - before), stops[before]), at - before, stops[before + 1]);
  });
}

// bandOf is the region that a value of a map of regions stands for.
const bandOf = (map, value) => clamp(Math.floor(value), 0, map.bands.length - 1);

class Painter {
  constructor(maps) {
    this.activation = maps.find((map) => map.wave === "activation");
    this.recovery = maps.find((map) => map.wave === "recovery");
    this.canvas = document.createElement("canvas");
  }

  // paintMap colours the frame as it is when no wave plays. lineWidth is in the frame's pixels.
  paintMap(frame, map, colours, lineWidth) {
    const { width, height, shows, light, gloss } = frame;
    const values = frame.sample(map), shades = shadesOf(colours), stepsPerUnit = 255 / (map.max - map.min);
    this.frame = frame;
    this.still = new ImageData(width, height);
    this.moment = null;
    const out = this.still.data;
    for (let i = 0; i < values.length; i++) {
      if (shows[i] === NOTHING) continue;
      const value = values[i];
      let colour = frame.onVessel(i) ? VESSEL : NO_VALUE, lit = light[i];
      if (!Number.isNaN(value)) {
        const level = map.bands ? bandOf(map, value) + 0.5 : value;
        colour = shades[clamp(Math.round((level - map.min) * stepsPerUnit), 0, 255)];
        if (map.contour && !map.bands) lit *= 1 - 0.4 * contourCover(values, i, width, map.contour, lineWidth);
      }
      for (let k = 0; k < 3; k++) out[4 * i + k] = colour[k] * lit + gloss[i];
      out[4 * i + 3] = 255;
    }
  }

  // paintMoment leaves the map's colours only on the tissue that is excited at a time.
  paintMoment(timeMs) {
    const { frame } = this;
    const activations = frame.sample(this.activation), recoveries = this.recovery && frame.sample(this.recovery);
    this.moment ??= new ImageData(frame.width, frame.height);
    const out = this.moment.data;
    out.set(this.still.data);
    for (let i = 0; i < activations.length; i++) {
      const sinceMs = timeMs - activations[i];
      if (Number.isNaN(sinceMs)) continue; // scar, a vessel or the background
      let colour = RESTING, share = 1, lit = frame.light[i];
      if (sinceMs >= 0 && sinceMs < FRONT_MS) {
        colour = FRONT;
        share = 1 - (sinceMs / FRONT_MS) ** 2;
        lit = 0.5 + lit / 2;
      } else if (sinceMs >= 0) {
        share = recoveries ? Math.min(0.5 + (timeMs - recoveries[i]) / RECOVERING_MS, 1) : 0;
      }
      if (!(share > 0)) continue;
      for (let k = 0; k < 3; k++) out[4 * i + k] += share * (colour[k] * lit + frame.gloss[i] - out[4 * i + k]);
    }
    return this.moment;
  }

  // picture returns a canvas with the heart at a time, or with the whole map if that is null.
  picture(timeMs) {
    const image = timeMs === null ? this.still : this.paintMoment(timeMs);
    if (this.canvas.width !== image.width || this.canvas.height !== image.height) {
      this.canvas.width = image.width;
      this.canvas.height = image.height;
    }
    this.canvas.getContext("2d").putImageData(image, 0, 0);
    return this.canvas;
  }
}

// contourCover is how much of a pixel the nearest contour line covers, from 0 to 1.
function contourCover(values, i, width, spacing, lineWidth) {
  if (i + width >= values.length) return 0;
  const value = values[i], across = values[i + 1] - value, down = values[i + width] - value;
  const slope = Math.sqrt(across * across + down * down);
  if (!(slope > 0 && slope < spacing / 2)) return 0; // flat, or a jump at an outline
  const pixelsAway = Math.abs(value - spacing * Math.round(value / spacing)) / slope;
  return clamp(lineWidth / 2 + 0.5 - pixelsAway, 0, 1);
}
