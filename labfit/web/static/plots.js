// Draws each <div data-plot> with plotly. The server sends the traces; what is decided here is only how they are viewed.

const views = new Map(); // by a plot's id: its canvas and the user's choices, which outlive a refit
const CONFIG = { displayModeBar: false, responsive: true, doubleClick: "autosize", showTips: false };
const REACH = 0.5; // of the points' own span: how far beyond them a curve may stretch the y axis
let library;

function loadLibrary() {
  library ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    Object.assign(script, { src: document.body.dataset.plotly, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  return library;
}

export async function drawPlots() {
  const holders = [...document.querySelectorAll("[data-plot]")];
  for (const [id, view] of views) {
    if (holders.some((holder) => holder.id === id)) continue;
    Plotly.purge(view.canvas);
    views.delete(id);
  }
  if (!holders.length) return;
  await loadLibrary();
  await Promise.all(holders.filter((holder) => holder.isConnected).map(attach));
}

async function attach(holder) {
  if (!views.has(holder.id)) {
    const canvas = Object.assign(document.createElement("div"), { className: "canvas" });
    views.set(holder.id, { canvas, choices: { quantity: "stress", axes: "", drag: "zoom" }, resets: 0 });
  }
  const view = Object.assign(views.get(holder.id), { holder, plot: JSON.parse(holder.dataset.plot) });
  holder.querySelector(".canvas").replaceWith(view.canvas);
  await draw(view);
}

async function draw(view) {
  const { plot, choices, holder } = view;
  const data = structuredClone(plot.data);
  const layout = structuredClone(plot.layout);
  if (choices.quantity === "viscosity") showViscosity(data, layout, plot.viscosity);
  if (choices.axes) layout.xaxis.type = layout.yaxis.type = choices.axes;
  const marked = data.filter((trace) => trace.mode === "markers" && trace.yaxis === "y");
  fitAxis(layout.xaxis, marked.flatMap((trace) => trace.x), true);
  fitAxis(layout.yaxis, marked.flatMap((trace) => trace.y), plot.whole);
  layout.dragmode = choices.drag;
  layout.selectdirection = "h";
  layout.selections = [];
  layout.uirevision = [choices.quantity, choices.axes, view.resets].join();
  if (view.canvas.layout?.uirevision === layout.uirevision) keepZoom(view.canvas.layout, layout);
  layout.selectionrevision = Math.random();
  const pressed = { ...choices, axes: layout.yaxis.type };
  for (const button of holder.querySelectorAll("[data-choice]")) {
    button.setAttribute("aria-pressed", pressed[button.dataset.choice] === button.value);
  }
  await Plotly.react(view.canvas, data, layout, CONFIG);
  // Plotly drops its listeners whenever it chooses to draw from scratch.
  for (const [name, listener] of [["plotly_click", pick], ["plotly_selected", chooseRange]]) {
    view.canvas.removeAllListeners(name);
    view.canvas.on(name, (event) => listener(view, event));
  }
}

function fitAxis(axis, values, showsWholeCurves) {
  const isLog = axis.type === "log";
  const placed = values.filter((value) => value !== null).map((value) => (isLog ? Math.log10(value) : value)).filter(isFinite);
  placed.sort((a, b) => a - b);
  const [low, high] = [placed[0], placed.at(-1)];
  // Plotly labels 10, 20, 50 in full. With more ticks over little more than a decade it labels every digit, and they touch.
  if (isLog) Object.assign(axis, { tickformat: "~r", nticks: high - low < 1.5 ? 3 : 5 });
  if (showsWholeCurves || !(low < high)) return;
  const [clipmin, clipmax] = [low - REACH * (high - low), high + REACH * (high - low)].map((end) => (isLog ? 10 ** end : end));
  axis.autorangeoptions = { clipmin, clipmax };
}

function keepZoom(shown, next) {
  for (const name of ["xaxis", "yaxis"]) {
    if (shown[name].autorange === false) Object.assign(next[name], { autorange: false, range: shown[name].range });
  }
}

function showViscosity(data, layout, { label, factor }) {
  for (const trace of data.filter((trace) => trace.yaxis === "y")) {
    const divided = (values) => values.map((value, i) => (value === null || !trace.x[i] ? null : (factor * value) / trace.x[i]));
    trace.y = divided(trace.y);
    if (trace.error_y) trace.error_y.array = divided(trace.error_y.array);
  }
  layout.yaxis.title.text = label;
}

function pick(view, { points, event }) {
  const point = points.find((each) => each.customdata);
  if (!point || !("editable" in view.holder.dataset)) return;
  const detail = { number: point.customdata[0], x: event.clientX, y: event.clientY };
  view.holder.dispatchEvent(new CustomEvent("point-picked", { bubbles: true, detail }));
}

function chooseRange(view, event) {
  const rates = (event?.points ?? []).map((point) => point.customdata?.[1]).filter((rate) => rate > 0);
  if (!event?.range) return;
  view.choices.drag = "zoom";
  draw(view);
  const detail = { low: Math.min(...rates), high: Math.max(...rates) };
  if (detail.low < detail.high) view.holder.dispatchEvent(new CustomEvent("range-chosen", { bubbles: true, detail }));
}

// Each end of both axes moves inwards by this share of the axis.
function zoom(view, share) {
  const ranges = {};
  for (const name of ["xaxis", "yaxis"]) {
    const [low, high] = view.canvas.layout[name].range;
    ranges[`${name}.range`] = [low + (high - low) * share, high - (high - low) * share];
  }
  Plotly.relayout(view.canvas, ranges);
}

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("[data-plot] button");
  if (!button) return;
  await loadLibrary();
  const view = views.get(button.closest("[data-plot]").id);
  if (!view) return;
  if (button.dataset.act === "zoom-in") return zoom(view, 1 / 5);
  if (button.dataset.act === "zoom-out") return zoom(view, -1 / 3);
  if (button.dataset.act === "whole") view.resets += 1;
  else view.choices[button.dataset.choice] = button.value;
  draw(view);
});
