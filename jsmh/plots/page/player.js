// The time slider, with play and pause.

import { bars, element, plan } from "plan";
import { position, timeAt } from "scale";
import { eventAfter, eventBefore, nextBusy } from "state";
import { duration, moment } from "words";

const LONGEST_FRAME = 0.25; // Seconds. A tab in the background gets no frames, and must not leap on return.
const KEYS = { ArrowRight: eventAfter, ArrowUp: eventAfter, ArrowLeft: eventBefore, ArrowDown: eventBefore };

const [slider, button] = [element("time"), element("play")];

// At normal speed the median trip takes a second, or without trips the median operation.
function normalPace() {
  const lengths = (kind) => bars.filter((bar) => bar.kind === kind && bar.length).map((bar) => bar.length);
  const sample = [lengths("trip"), lengths("operation"), [1]].find((found) => found.length);
  return Float64Array.from(sample).sort()[sample.length >> 1];
}

export function openPlayer(onTime) {
  const pace = normalPace();
  // Moments between events are named to about a tenth of a second's play.
  const grain = 10 ** Math.round(Math.log10(pace / 10));
  let time = plan.start;
  let frame = null;

  function show(to, named = to) {
    time = to;
    slider.value = position(to);
    const words = plan.clock ? moment(named) : duration(named);
    element("moment").textContent = words;
    slider.setAttribute("aria-valuetext", words);
    onTime(to);
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    button.textContent = "Play";
  }

  function advance(before, now) {
    const seconds = Math.min((now - before) / 1000, LONGEST_FRAME);
    const next = nextBusy(time + seconds * pace * element("speed").value);
    if (next < plan.end) {
      show(next, Math.max(plan.start, Math.floor(next / grain) * grain));
      frame = requestAnimationFrame((later) => advance(now, later));
    } else {
      show(plan.end);
      pause();
    }
  }

  function play() {
    pause();
    if (time >= plan.end) show(plan.start);
    button.textContent = "Pause";
    frame = requestAnimationFrame((now) => advance(now, now));
  }

  const toggle = () => (frame === null ? play() : pause());
  Object.assign(slider, { min: plan.start, max: position(plan.end) });
  button.onclick = toggle;
  element("watch").onclick = () => {
    element("player").scrollIntoView({ block: "end" });
    slider.focus({ preventScroll: true });
    play();
  };
  slider.oninput = () => {
    const value = Number(timeAt(slider.valueAsNumber).toFixed(6));
    const rounded = Number((Math.round(value / grain) * grain).toFixed(6));
    show(value > plan.start && value < plan.end ? Math.min(Math.max(rounded, plan.start), plan.end) : value);
  };
  slider.onkeydown = (event) => {
    if (event.key === " ") toggle();
    else if (event.key in KEYS) show(KEYS[event.key](time));
    else return;
    event.preventDefault();
  };
  show(plan.start);
}
