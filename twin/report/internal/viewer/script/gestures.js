// Turns the mouse, fingers and keys into changes of the viewer.

// One table drives the keys and their help. Each does its work with the index of the key that was pressed.
const KEYS = [
  { keys: ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"], label: "← → ↑ ↓", help: "turn; with Shift, move",
    work(viewer, i, shift) {
      const [right, up] = [[-1, 0], [1, 0], [0, 1], [0, -1]][i];
      viewer.moveCamera((camera) => (shift ? camera.move(5 * right, 5 * up) : camera.turn(10 * right, 10 * up)));
    } },
  { keys: ["-", "+", "="], label: "− +", help: "zoom", work: (viewer, i) => viewer.zoom(i ? 1 : -1) },
  { keys: [..."123456789"], label: "1 to 9", help: "the named views", work: (viewer, i) => viewer.look(viewer.data.views[i]) },
  { keys: ["m"], label: "M", help: "the next map", work: (viewer) => viewer.showMap(after(viewer.data.maps, viewer.map)) },
  { keys: ["c"], label: "C", help: "the next cut", work: (viewer) => viewer.cutOpen(after(viewer.cuts, viewer.cut)) },
  { keys: ["[", "]"], label: "[ ]", help: "cut less or more", work: (viewer, i) => viewer.cutTo(viewer.depthMm + (i ? 2 : -2)) },
  { keys: ["l"], label: "L", help: "landmarks", work: (viewer) => viewer.toggle("landmarks") },
  { keys: ["r"], label: "R", help: "red to purple", work: (viewer) => viewer.toggle("mapping") },
  { keys: [" "], label: "Space", help: "play or pause", work: (viewer) => viewer.playOrPause() },
  { keys: [",", "."], label: ", .", help: "step back or on", work: (viewer, i) => viewer.seek((viewer.timeMs ?? 0) + (i ? 2 : -2)) },
  { keys: ["Escape"], label: "Esc", help: "the whole map", work: (viewer) => viewer.seek(null) },
  { keys: ["0", "Home"], label: "0", help: "start again", work: (viewer) => viewer.reset() },
];

const after = (list, item) => list[(list.indexOf(item) + 1) % list.length];

function listenToKeys(viewer) {
  viewer.root.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const binding = KEYS.find(({ keys }) => keys.includes(key));
    // The browser keeps its shortcuts, and a control keeps the keys that work it. Some keyboards need AltGr for brackets.
    const shortcut = (event.ctrlKey || event.metaKey || event.altKey) && !"[]".includes(key);
    const taken = event.target.matches("select") || (event.target.matches("input") && /^(Arrow|Home)/.test(key)) ||
      (key === " " && event.target.matches("button, summary, [type=checkbox]"));
    if (!binding || shortcut || event.metaKey || taken) return;
    event.preventDefault();
    binding.work(viewer, binding.keys.indexOf(key), event.shiftKey);
  });
}

// listenToPointers lets one pointer turn the heart, and two pinch and slide it.
function listenToPointers(viewer, canvas) {
  const down = new Map(); // the last place of each pointer that is down
  const placeOf = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const mmPerPixel = () => 1 / viewer.camera.pixelsPerMm(canvas.clientWidth, canvas.clientHeight);
  const magnifyAt = (camera, factor, [x, y]) =>
    camera.magnify(factor, (x - canvas.clientWidth / 2) * mmPerPixel(), (canvas.clientHeight / 2 - y) * mmPerPixel());

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, placeOf(event));
    viewer.pointAt(placeOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const from = down.get(event.pointerId), to = placeOf(event);
    viewer.pointAt(from ? null : to);
    if (!from) return;
    const other = [...down.values()].find((place) => place !== from);
    const right = to[0] - from[0], up = from[1] - to[1];
    down.set(event.pointerId, to);
    viewer.moveCamera((camera) => {
      if (other) {
        const apart = (place) => Math.max(Math.hypot(place[0] - other[0], place[1] - other[1]), 1);
        camera.move((right / 2) * mmPerPixel(), (up / 2) * mmPerPixel());
        magnifyAt(camera, apart(to) / apart(from), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
      } else if (event.shiftKey || event.buttons > 1) {
        camera.move(right * mmPerPixel(), up * mmPerPixel());
      } else {
        const degreesPerPixel = 220 / canvas.clientHeight;
        camera.turn(right * degreesPerPixel, up * degreesPerPixel);
      }
    });
  });
  for (const end of ["pointerup", "pointercancel"]) canvas.addEventListener(end, (event) => down.delete(event.pointerId));
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || viewer.pointAt(null));

  // The wheel zooms, unless it was already scrolling the page when the heart came under the pointer.
  const sameScrollMs = 300;
  let scrolledAt = -Infinity;
  addEventListener("wheel", (event) => event.defaultPrevented || (scrolledAt = event.timeStamp), { passive: true });
  canvas.addEventListener("wheel", (event) => {
    if (event.timeStamp - scrolledAt < sameScrollMs && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    viewer.moveCamera((camera) => magnifyAt(camera, Math.exp(-pixels / (event.ctrlKey ? 150 : 600)), placeOf(event)));
  }, { passive: false });
}

// listenToTraces lets a pointer on the ECG set the time.
function listenToTraces(viewer, canvas) {
  const seek = (event) => viewer.seek(viewer.traces.timeAt(event.clientX - canvas.getBoundingClientRect().left));
  canvas.addEventListener("click", seek);
  canvas.addEventListener("pointermove", (event) => {
    const scrolling = event.pointerType === "touch" && Math.abs(event.movementY) > Math.abs(event.movementX);
    if (event.buttons && !scrolling) seek(event);
  });
}
