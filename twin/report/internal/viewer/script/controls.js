// The buttons, sliders and captions round the heart. All text goes in as text, never as markup.

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

const formatNumber = (value, decimals = 0) => (Number(value.toFixed(decimals)) + 0).toFixed(decimals).replace("-", "−");

class Controls {
  constructor(viewer) {
    this.viewer = viewer;
    const { data, traces } = viewer;
    this.mapButtons = this.addButtons("maps", data.maps, (map) => viewer.showMap(map));
    this.viewButtons = this.addButtons("views", data.views, (view) => viewer.look(view));
    part("cut").append(...viewer.cuts.map((cut) => element("option", cut.name)));
    part("keys").append(...KEYS.flatMap(({ label, help }) => [element("dt", label), element("dd", help)]));
    const shortened = data.anatomy.landmarks.filter(({ short }) => /^[A-Z]\w+$/.test(short));
    write("names", shortened.map(({ short, name }) => `${short}: ${name}.`).join(" "));
    Object.assign(part("time"), { min: traces.startMs, max: traces.endMs });
    Object.assign(part("depth"), { min: -viewer.deepestMm, max: viewer.deepestMm });

    const on = (name, type, work) => part(name).addEventListener(type, ({ target }) => work(target));
    on("cut", "change", (list) => viewer.cutOpen(viewer.cuts[list.selectedIndex]));
    on("depth", "input", (slider) => viewer.cutTo(slider.valueAsNumber));
    on("time", "input", (slider) => viewer.seek(slider.valueAsNumber));
    for (const option of Object.keys(viewer.options)) on(option, "change", () => viewer.toggle(option));
    on("play", "click", () => viewer.playOrPause());
    on("whole", "click", () => viewer.seek(null));
    on("closer", "click", () => viewer.zoom(1));
    on("farther", "click", () => viewer.zoom(-1));
    on("reset", "click", () => viewer.reset());
  }

  addButtons(name, choices, choose) {
    const buttons = choices.map((choice) => element("button", choice.name, { type: "button", onclick: () => choose(choice) }));
    part(name).append(...buttons);
    return buttons;
  }

  // show makes the controls agree with the viewer, however it was changed.
  show() {
    const { data, map, camera, cut, cuts, timeMs, playing, depthMm, traces, colours } = this.viewer;
    this.mapButtons.forEach((button, i) => button.setAttribute("aria-pressed", data.maps[i] === map));
    this.viewButtons.forEach((button, i) => button.setAttribute("aria-pressed", data.views[i] === camera.view));
    part("cut").selectedIndex = cuts.indexOf(cut);
    Object.assign(part("depth"), { value: depthMm, disabled: !this.viewer.plane() });
    for (const [option, chosen] of Object.entries(this.viewer.options)) part(option).checked = chosen;
    part("mapping").disabled = map.wave !== "activation";
    part("time").value = timeMs ?? traces.startMs;
    part("whole").disabled = timeMs === null;
    write("play", playing ? "Pause" : "Play");
    write("clock", timeMs === null ? "" : `${formatNumber(timeMs)} ms`);
    write("angles", camera.angles());
    write("about", map.about);
    write("reading", this.reading());
    if (this.legendColours !== colours || this.legendMap !== map) {
      this.legendColours = colours;
      this.legendMap = map;
      part("legend").replaceChildren(...(map.bands ? bandLegend(map, colours) : scaleLegend(map, colours)));
    }
  }

  // reading names the segment under the pointer, with the map's value there.
  reading() {
    const { frame, pointer, map, data, canvas } = this.viewer;
    const i = pointer ? frame.pixelAt(pointer[0] / canvas.clientWidth, pointer[1] / canvas.clientHeight) : -1;
    if (i < 0) return "";
    if (frame.onVessel(i)) return "a sketch of the artery, not part of the twin";
    const value = frame.valueAt(map.values, i, false), segment = data.segmentNames[frame.valueAt(data.segments, i, true)] ?? "";
    if (Number.isNaN(value)) return `${segment}: not reached`;
    if (map.bands) return `${segment}: ${map.bands[bandOf(map, value)]}`;
    return `${segment}: ${formatNumber(value, map.max < 30 ? 1 : 0)} ${map.unit}`;
  }
}

const part = (name) => document.getElementById(`viewer-${name}`);

// write leaves a text that has not changed alone, so that a screen reader does not repeat it.
function write(name, text) {
  if (part(name).textContent !== text) part(name).textContent = text;
}

function scaleLegend(map, colours) {
  const bar = element("i", "", { className: "scale" });
  bar.style.background = `linear-gradient(to right, ${colours})`;
  return [element("span", formatNumber(map.min)), bar, element("span", `${formatNumber(map.max)} ${map.unit}`)];
}

// bandLegend leaves out the lowest band, which is all the rest.
function bandLegend(map, colours) {
  return map.bands.map((name, i) => {
    const entry = element("span", name), swatch = element("i");
    swatch.style.background = colours[i];
    entry.prepend(swatch);
    return entry;
  }).slice(1).reverse();
}
