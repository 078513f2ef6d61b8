// The marks of the Gantt chart, as Plotly's traces.

import { jobs, lateJobs, plan } from "plan";
import { position, width } from "scale";
import { deadline, duration, goods, moment, promise, stepName, textWidth } from "words";

const BAR_HEIGHT = 0.66;
const OUTLINE = { color: "#444", width: 0.6 };
const LABEL_SIZE = 11;
const CHANGES = {
  moved: { symbol: "triangle-down", words: "Moved by the replan" },
  new: { symbol: "cross", words: "New in this plan" },
};
const { ink, late, setup, closed, now } = plan.colours;

// Plotly reads a few HTML tags in any text that it is given.
export const asText = (name) => name.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const lines = (...parts) => parts.filter(Boolean).join("<br>");

function describe(bar) {
  const order = jobs.get(bar.job);
  const [job, lane] = [bar.job, plan.lanes[bar.lane].name].map(asText);
  const drive = asText(`${bar.origin ?? ""} → ${bar.destination}`);
  const [heading, where] = {
    operation: [`<b>${job}</b>, step ${asText(stepName(bar))}`, lane],
    setup: [`Setup for <b>${job}</b>, step ${asText(stepName(bar))}`, lane],
    trip: [`<b>${job}</b>, trip`, `${lane}: ${drive}`],
    empty: [`Empty drive to fetch <b>${job}</b>`, `${lane}: ${drive}`],
  }[bar.kind];
  return lines(
    heading,
    asText(goods(order)),
    where,
    `${moment(bar.start)} to ${moment(bar.end)} (takes ${duration(bar.length)})`,
    bar.pieces.length > 1 && "Pauses in closed time",
    promise(order),
    CHANGES[bar.change]?.words,
    bar.critical && "On the critical path",
  );
}

// A bar is drawn as the pieces in which its machine or vehicle is open.
export const piecesOf = (bars) =>
  bars.flatMap((bar) => bar.pieces.map(([start, end]) => ({ bar, lane: bar.lane, start, end })));

function spanTrace(spans, look) {
  return {
    type: "bar",
    orientation: "h",
    y: spans.map((span) => span.lane),
    base: spans.map((span) => position(span.start)),
    x: spans.map(width),
    hoverinfo: "skip",
    ...look,
  };
}

function hoverTrace(pieces, look) {
  const hovertext = pieces.map(({ bar }) => describe(bar));
  const customdata = pieces.map(({ bar }) => bar.job);
  return spanTrace(pieces, { hoverinfo: "text", hovertext, customdata, ...look });
}

export function workTrace(bars, opacity, pixels) {
  const pieces = piecesOf(bars);
  const orders = pieces.map(({ bar }) => jobs.get(bar.job));
  const labels = pieces.map(({ start, end }, index) =>
    orders[index].spellings.find((name) => textWidth(name, LABEL_SIZE) + 4 < pixels(end - start)));
  const line = {
    color: orders.map((job) => (job.lateBy ? late : OUTLINE.color)),
    // An outline would hide the colour of a bar that is hardly wider than it.
    width: pieces.map(({ start, end }) => (end > start && pixels(end - start) < 3 ? 0 : OUTLINE.width)),
  };
  return hoverTrace(pieces, {
    opacity,
    width: BAR_HEIGHT,
    marker: { color: orders.map((job) => job.colour), line },
    text: labels.map((label) => asText(label ?? "")),
    textposition: "inside",
    insidetextanchor: "middle",
    textfont: { color: ink, size: LABEL_SIZE },
    textangle: 0,
  });
}

export function emptyTrace(bars, opacity) {
  const pattern = { shape: "/", size: 5, solidity: 0.35, fgcolor: "#555", bgcolor: "white" };
  const marker = { color: "white", line: OUTLINE, pattern };
  return hoverTrace(piecesOf(bars), { opacity, width: 0.3, marker });
}

export const setupTrace = (bars, opacity) =>
  hoverTrace(piecesOf(bars), { opacity, width: 0.3, marker: { color: setup } });

export const closedTrace = (spans) => spanTrace(spans, { width: 1, marker: { color: closed, line: { width: 0 } } });

export const busyTrace = (spans, opacity) =>
  spanTrace(spans, { opacity, width: BAR_HEIGHT, marker: { color: "#9db8d2" } });

export const criticalTrace = (spans, opacity) =>
  spanTrace(spans, { opacity, width: 0.08, offset: 0.37, marker: { color: ink } });

// A dotted line from the end of each span to the start of its partner.
export function linkTrace(pairs, opacity) {
  return {
    type: "scatter",
    mode: "lines",
    opacity,
    x: pairs.flatMap(([earlier, later]) => [position(earlier.end), position(later.start), null]),
    y: pairs.flatMap(([earlier, later]) => [earlier.lane, later.lane, null]),
    line: { color: ink, width: 1.2, dash: "2px,2px" },
    hoverinfo: "skip",
  };
}

export function changeTrace(bars, opacity) {
  return {
    type: "scatter",
    mode: "markers",
    name: "changes",
    opacity,
    x: bars.map(({ pieces: [[start, end]] }) => position((start + end) / 2)),
    y: bars.map((bar) => bar.lane - BAR_HEIGHT / 2),
    marker: { symbol: bars.map((bar) => CHANGES[bar.change].symbol), size: 8, color: now },
    hoverinfo: "skip",
  };
}

// One diamond for each due date that is missed. One before the chart begins is at its left edge.
export function dueTrace(lane) {
  const dates = [...new Set(lateJobs.map((job) => job.due))];
  const missed = (due) => lateJobs.filter((job) => job.due === due);
  const entry = (job) => `<b>${asText(job.name)}</b>: ${job.lateBy} late`;
  return {
    type: "scatter",
    mode: "markers",
    name: "due",
    x: dates.map((due) => position(Math.max(due, plan.start))),
    y: dates.map(() => lane),
    marker: { symbol: "diamond", size: 10, color: late },
    cliponaxis: false,
    hoverinfo: "text",
    hovertext: dates.map((due) => lines(`Due ${deadline(due)}`, ...missed(due).map(entry))),
    customdata: dates.map((due) => missed(due)[0].name),
  };
}
