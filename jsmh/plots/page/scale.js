// Positions on the time axis and on the slider. The breaks that time_scale.py found are narrow.

import { countWhile, plan } from "plan";

let saved = 0;
export const breaks = plan.breaks.map(([start, end, width]) => {
  const left = start - saved;
  saved += end - start - width;
  return { times: [start, end], positions: [left, left + width] };
});

function convert(value, from, to) {
  const last = breaks[countWhile(breaks, (each) => each[from][0] <= value) - 1];
  if (!last) return value;
  const [[start, end], [first, final]] = [last[from], last[to]];
  return value >= end ? final + value - end : first + ((value - start) * (final - first)) / (end - start);
}

export const position = (time) => convert(time, "times", "positions");
export const timeAt = (place) => convert(place, "positions", "times");
export const width = ({ start, end }) => position(end) - position(start);

// The end of the break that a time is in, or else the time.
export const afterBreak = (time) =>
  Math.max(time, breaks[countWhile(breaks, ({ times }) => times[0] <= time) - 1]?.times[1] ?? time);
