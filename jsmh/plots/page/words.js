// Times, steps and orders in the planner's words.

import { jobs, plan } from "plan";
import { afterBreak, position, width } from "scale";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const WEEK = 7 * DAY;
const A_MONDAY = Date.UTC(2001, 0, 1);
const TICK_STEPS = [
  ...[1, 5, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 4, 6, 12].map((hours) => hours * HOUR),
  DAY,
  2 * DAY,
];

// The plan's times are those on the wall. Read as UTC, they are safe from the viewer's own zone.
const wall = (time) => plan.clock.start + time * plan.clock.unit;

function dateParts(milliseconds) {
  const date = new Date(Math.round(milliseconds / 1000) * 1000);
  const [day, hour] = date.toISOString().split(/[T.]/);
  return { day: `${date.toUTCString().slice(0, 3)} ${day}`, hour: hour.replace(/:00$/, "") };
}

const plain = (number) => String(Number(number.toFixed(6)));

export function moment(time) {
  if (!plan.clock) return plain(time);
  const { day, hour } = dateParts(wall(time));
  return `${day} ${hour}`;
}

// An order that is due at midnight is due on the day that ends then.
export function deadline(time) {
  if (!plan.clock || dateParts(wall(time)).hour !== "00:00") return moment(time);
  return `${dateParts(wall(time) - DAY).day} 24:00`;
}

export const duration = (time) => (plan.unit ? `${plain(time)} ${plan.unit}` : plain(time));

// Ticks at round hours or days, at least `room` apart. One in a break moves to the break's end.
export function dateTicks([from, to], room) {
  const least = room * plan.clock.unit;
  const step = TICK_STEPS.find((size) => size >= least) ?? Math.ceil(least / WEEK) * WEEK;
  const times = [];
  const hasRoom = (time) => !times.length || width({ start: time, end: times[0] }) > 0.8 * room;
  for (let at = A_MONDAY + Math.floor((wall(to) - A_MONDAY) / step) * step; at >= wall(from); at -= step) {
    const time = afterBreak((at - plan.clock.start) / plan.clock.unit);
    if (hasRoom(time)) times.unshift(time);
  }
  // The left edge is a round time only until the chart is zoomed.
  if (from === plan.start && hasRoom(from)) times.unshift(from);
  const parts = times.map((time) => dateParts(wall(time)));
  const ticktext = parts.map(({ day, hour }, index) => (day === parts[index - 1]?.day ? hour : `${hour}<br>${day}`));
  return { tickvals: times.map(position), ticktext };
}

export const stepName = (bar) => String(jobs.get(bar.job).steps[bar.step - 1] ?? bar.step);

export function goods({ product, quantity }) {
  if (quantity === null) return product ?? "";
  return product === null ? `Quantity ${quantity}` : `${quantity} × ${product}`;
}

export function promise(job) {
  if (job.due === null) return "";
  return `Due ${deadline(job.due)}: ${job.lateBy ? `${job.lateBy} late` : "on time"}`;
}

export function clipped(name, limit) {
  const letters = [...name];
  if (letters.length <= limit) return name;
  return [...letters.slice(0, limit >> 1), "…", ...letters.slice(-((limit - 1) >> 1))].join("");
}

const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, size) {
  ruler.font = `${size}px system-ui, sans-serif`;
  return ruler.measureText(text).width;
}
