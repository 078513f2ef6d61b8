// The cards on the map: what each machine is doing, its queue, and what waits to be fetched.

import { jobs, plan } from "plan";
import { laneAt } from "state";
import { add, fitted, set, write } from "svg";

export const CARD = { width: 132, height: 44 };
const MARGIN = 7;
const SQUARE = 10;
const MAX_SQUARES = 6;

function machineState(lane, time) {
  const { bar, share, closed, held } = laneAt(lane, time);
  if (closed) return { look: "closed", text: bar ? `Closed: ${bar.job} paused` : "Closed", bar, share };
  if (!bar) return held ? { look: "closed", text: "Held up" } : { look: "idle", text: "Idle" };
  if (bar.kind === "setup") return { look: "setup", text: `Setup: ${bar.job}`, bar, share };
  return { look: "working", text: bar.job, bar, share };
}

function stationState(name, time) {
  const back = plan.jobs.filter((job) => job.endsAt === name && job.complete <= time).length;
  return { look: "station", text: back ? `${back} complete` : "" };
}

function drawQueue(group, queue, followed) {
  group.replaceChildren();
  queue.slice(0, MAX_SQUARES).forEach((job, index) => {
    const place = { x: CARD.width - SQUARE - index * (SQUARE + 2), y: -SQUARE - 3 };
    const look = { fill: jobs.get(job).colour, class: job === followed ? "followed" : "" };
    add(group, "rect", { ...place, ...look, width: SQUARE, height: SQUARE });
  });
}

// Adds the card of a place, and returns the function that brings it up to date.
export function addPlace(map, name, { x, y }) {
  const lane = plan.lanes.findIndex((row, index) => index < plan.machines && row.name === name);
  const group = add(map, "g", { transform: `translate(${x - CARD.width / 2} ${y - CARD.height / 2})` });
  const room = CARD.width - 2 * MARGIN;
  const tip = add(group, "title");
  add(group, "rect", { class: "card", ...CARD, rx: 4 });
  write(add(group, "text", { class: "name", x: MARGIN, y: 17 }), fitted(name, room, 14));
  const state = add(group, "text", { class: "state", x: MARGIN, y: 33 });
  const progress = add(group, "rect", { class: "progress", y: CARD.height - 4, height: 4 });
  const squares = add(group, "g", { class: "queue" });
  const count = add(group, "text", { class: "count", y: -4 });
  const leaving = add(group, "text", { class: "leaving", x: CARD.width, y: CARD.height + 13, "text-anchor": "end" });
  let shown;

  return (time, waiting, followed) => {
    const { look, text, bar, share = 0 } = lane < 0 ? stationState(name, time) : machineState(lane, time);
    const { machine: queue, vehicle: toFetch } = waiting.get(name);
    set(progress, { width: share * CARD.width });
    const story = [
      `${name}: ${text}`,
      queue.length && `Queue: ${queue.join(", ")}`,
      toFetch.length && `Waiting for a vehicle: ${toFetch.join(", ")}`,
    ].filter(Boolean).join("\n");
    if (shown === `${look}${story}${followed}`) return;
    shown = `${look}${story}${followed}`;
    set(group, { class: `place ${look} ${bar?.job === followed ? "followed" : ""}` });
    group.style.setProperty("--job", bar ? jobs.get(bar.job).colour : "");
    write(tip, story);
    write(state, fitted(text, room, 12));
    write(count, queue.length ? `${queue.length} waiting` : "");
    write(leaving, toFetch.length ? `${toFetch.length} to fetch` : "");
    drawQueue(squares, queue, followed);
  };
}
