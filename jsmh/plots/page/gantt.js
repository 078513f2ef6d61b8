// The Gantt chart: what is in view, its axes, and zooming.

import { bars, element, isWork, jobs, lateJobs, plan, routeOf } from "plan";
import { breaks, position, timeAt } from "scale";
import * as traces from "traces";
import { clipped, dateTicks } from "words";

const MAX_BARS = 6000; // More would make the browser slow, so they are merged until zoomed in on.
const MAX_BREAK_MARKS = 100;
const { ink, late, now } = plan.colours;

const chart = element("chart");
const whole = [plan.start, plan.start + (1.005 * (position(plan.end) - plan.start) || 1)];
const shaded = ({ free, closed }) => (free > plan.start ? [[plan.start, free], ...closed] : closed);
const closed = plan.lanes.flatMap((row, lane) => shaded(row).map(([start, end]) => ({ lane, start, end })));
let range = whole; // In positions, as is all that Plotly is given.
let followed = "";
let cursorTime = plan.start;

const plotWidth = () => 0.85 * chart.clientWidth; // The rest is for the names of the rows.
const inView = (span) => position(span.end) >= range[0] && position(span.start) <= range[1];
const neighbours = (items) => items.slice(1).map((item, before) => [items[before], item]);

// Joins the spans of a lane that lie less than a pixel apart.
function merged(spans, pixels) {
  const stretches = [];
  for (const { lane, start, end } of spans) {
    const last = stretches.at(-1);
    if (last?.lane === lane && pixels(start - last.end) < 1) last.end = end;
    else stretches.push({ lane, start, end });
  }
  return stretches;
}

function timeAxis() {
  const marks = plan.clock ? dateTicks(range.map(timeAt), (110 * (range[1] - range[0])) / plotWidth()) : { title: { text: plan.axis } };
  return { ...marks, range: [...range], exponentformat: "none", minallowed: plan.start, showgrid: true, zeroline: !plan.clock };
}

function rowAxis() {
  const names = plan.lanes.map(
    ({ name, use }) => `${traces.asText(clipped(name, 32))}  <span style="color:#666">${use}</span>`,
  );
  if (lateJobs.length) names.push(`<span style="color:${late}">Missed due dates</span>`);
  const fixed = { fixedrange: true, showgrid: false, zeroline: false, ticklabelstandoff: lateJobs.length ? 9 : 6 };
  return { ...fixed, range: [names.length - 0.4, -0.55], tickvals: [...names.keys()], ticktext: names, automargin: true };
}

function upright(time, text, color) {
  const label = { text, font: { color, size: 11 }, textposition: "end", textangle: 0, xanchor: "left", yanchor: "bottom" };
  return { type: "line", x0: position(time), x1: position(time), yref: "paper", y0: 0, y1: 1, line: { color, width: 1.5 }, label };
}

function shapes() {
  const [lanes, due] = [plan.lanes.length, jobs.get(followed)?.due ?? null];
  const fleet = { xref: "paper", x0: 0, x1: 1, y0: plan.machines - 0.47, y1: lanes - 0.4 };
  return [
    lanes > plan.machines && { ...fleet, layer: "below", fillcolor: "#f1f1f1", line: { width: 0 } },
    plan.now !== null && upright(plan.now, "now", now),
    due !== null && upright(due, "due", late),
  ].filter(Boolean);
}

function breakMarks() {
  const middles = breaks.map(({ positions: [left, right] }) => (left + right) / 2);
  const look = { text: "//", y: 0, yref: "paper", yanchor: "bottom", yshift: -3, showarrow: false };
  return middles.filter((x) => range[0] < x && x < range[1]).slice(0, MAX_BREAK_MARKS).map((x) => ({ x, ...look }));
}

function layout() {
  const yaxis = rowAxis();
  const rows = yaxis.tickvals.length;
  return {
    height: 90 + rows * Math.min(46, Math.max(22, 640 / rows)),
    margin: { t: 30, r: 10, b: 50, l: 10 },
    font: { family: "system-ui, sans-serif", color: ink },
    barmode: "overlay",
    showlegend: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", bordercolor: ink, font: { color: ink }, align: "left" },
    xaxis: timeAxis(),
    yaxis,
    shapes: shapes(),
    annotations: breakMarks(),
  };
}

function marks(visible) {
  const scale = plotWidth() / (range[1] - range[0]);
  const pixels = (time) => time * scale;
  const opacity = followed ? 0.25 : 1;
  const route = routeOf(followed);
  const ofKind = (kind) => visible.filter((bar) => bar.kind === kind);
  const inDetail = () => [
    traces.emptyTrace(ofKind("empty"), opacity),
    traces.setupTrace(ofKind("setup"), opacity),
    traces.workTrace(visible.filter((bar) => isWork(bar) && bar.job !== followed), opacity, pixels),
    traces.linkTrace(visible.flatMap((bar) => neighbours(traces.piecesOf([bar]))), 0.6 * opacity),
    traces.changeTrace(visible.filter((bar) => bar.change), opacity),
  ];
  return [
    traces.closedTrace(closed.filter(inView)),
    ...(visible.length > MAX_BARS ? [traces.busyTrace(merged(traces.piecesOf(visible), pixels), opacity)] : inDetail()),
    traces.criticalTrace(merged(visible.filter((bar) => bar.critical), pixels), opacity),
    traces.workTrace(route, 1, pixels),
    traces.linkTrace(neighbours(route), 1),
    traces.dueTrace(plan.lanes.length),
  ];
}

async function draw() {
  const visible = bars.filter(inView);
  element("hint").textContent = visible.length > MAX_BARS
    ? `${visible.length.toLocaleString("en")} bars are merged into busy stretches. Drag to zoom in on them.`
    : "Drag to zoom, double-click to zoom out, click a bar to follow its job. Beside each name is its use.";
  const buttons = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "toImage"]];
  const config = { responsive: true, displaylogo: false, typesetMath: false, showTips: false };
  await Plotly.react(chart, marks(visible), layout(), { ...config, doubleClick: false, modeBarButtons: buttons });
  showCursor(cursorTime);
}

function zoom(to) {
  range = [...to];
  draw();
}

// The cursor lies over the chart, since Plotly is too slow to redraw for every frame.
export function showCursor(time) {
  cursorTime = time;
  const cursor = element("cursor");
  const area = chart.querySelector(".nsewdrag");
  const share = (position(time) - range[0]) / (range[1] - range[0]);
  cursor.hidden = !area || share <= 0 || share > 1;
  if (cursor.hidden) return;
  const { x, y, width, height } = area.getBBox();
  Object.assign(cursor.style, { left: `${x + share * width}px`, top: `${y}px`, height: `${height}px` });
}

export function highlight(job) {
  followed = job;
  draw();
}

export async function openChart(onPick) {
  await draw();
  element("whole").onclick = () => zoom(whole);
  window.onresize = draw;
  chart.on("plotly_relayout", () => zoom(chart.layout.xaxis.range));
  chart.on("plotly_doubleclick", () => zoom(whole));
  chart.on("plotly_click", ({ points: [{ customdata: job }] }) => onPick(job === followed ? "" : job));
}
