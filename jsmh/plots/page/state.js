// What each machine and vehicle is doing at a moment, and which jobs wait where.

import { bars, countWhile, plan, waits } from "plan";

const work = plan.lanes.map(() => []);
for (const bar of bars) work[bar.lane].push(bar);

// The share of a bar's work that is done. It stands still between the bar's pieces.
function progress(bar, time) {
  const done = bar.pieces.reduce((sum, [start, end]) => sum + Math.max(0, Math.min(time, end) - start), 0);
  return done / bar.length || 0;
}

function isClosed(lane, time) {
  const spans = plan.lanes[lane].closed;
  return time < spans[countWhile(spans, ([start]) => start <= time) - 1]?.[1];
}

// `bar` is what the lane is in the middle of, if anything. `at` is where a vehicle last stood.
export function laneAt(lane, time) {
  const begun = countWhile(work[lane], (bar) => bar.start <= time);
  const last = work[lane][begun - 1];
  const bar = last && time < last.end ? last : null;
  return {
    bar,
    share: bar ? progress(bar, time) : 0,
    closed: isClosed(lane, time),
    held: time < plan.lanes[lane].free,
    at: last ? last.destination : plan.lanes[lane].home,
  };
}

// For each place, the jobs that wait for its machine and those that wait for a vehicle.
export function waitingAt(time) {
  const waiting = new Map(plan.places.map(({ name }) => [name, { machine: [], vehicle: [] }]));
  for (const wait of waits) {
    if (wait.start <= time && time < wait.end) waiting.get(wait.place)[wait.awaits].push(wait.job);
  }
  return waiting;
}

const pieces = bars.flatMap((bar) => bar.pieces).sort(([one], [other]) => one - other);
const events = Float64Array.from(new Set([plan.start, ...pieces.flat(), plan.end])).sort();

export const eventAfter = (time) => events[countWhile(events, (event) => event <= time)] ?? plan.end;
export const eventBefore = (time) => events[countWhile(events, (event) => event < time) - 1] ?? plan.start;

const busy = [];
for (const [start, end] of pieces) {
  if (start <= busy.at(-1)?.end) busy.at(-1).end = Math.max(busy.at(-1).end, end);
  else busy.push({ start, end });
}

// The first moment from `time` on at which anything is being done.
export function nextBusy(time) {
  const stretch = busy[countWhile(busy, ({ end }) => end <= time)];
  return stretch ? Math.max(time, stretch.start) : plan.end;
}
