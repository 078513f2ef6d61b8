// The vehicles on the map, and the lines under it that say what each is doing.

import { element, jobs, plan } from "plan";
import { laneAt } from "state";
import { add, fitted, set, write } from "svg";
import { textWidth } from "words";

const CART = { width: 22, height: 16 };
const BAYS = 4; // Vehicles that stand at one place take these in turn, so that they hide no other.

function errand({ bar, closed, held, at }) {
  if (!bar) {
    if (held && !closed) return at === null ? "not yet free" : `not yet free, due at ${at}`;
    return (closed ? "closed" : "idle") + (at === null ? "" : ` at ${at}`);
  }
  const task = bar.kind === "trip" ? `carrying ${bar.job}` : "driving empty";
  return `${closed ? "closed while " : ""}${task} to ${bar.destination}`;
}

// Adds a vehicle, and returns the function that brings it up to date. `doors` has each place's stop.
export function addVehicle(map, lane, doors) {
  const { name, number } = plan.lanes[lane];
  const group = add(map, "g");
  const way = add(group, "line", { class: "way" });
  const body = add(group, "g");
  const cart = add(body, "rect", { class: "cart", y: -CART.height / 2, height: CART.height, rx: CART.height / 2 });
  const label = add(body, "text", { y: 4 });
  const line = element("fleet").appendChild(document.createElement("li"));
  const bay = ((lane - plan.machines) % BAYS) * (CART.width - 2);

  return (time, followed) => {
    const state = laneAt(lane, time);
    const { bar, share, closed, at } = state;
    write(line, `${name}: ${errand(state)}`);
    // The plan may not say where a vehicle stands that it never uses.
    group.style.display = at === null ? "none" : "";
    if (at === null) return;
    const [from, to] = [doors.get(bar?.origin ?? at), doors.get(at)];
    const [x, y] = [bay + from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)];
    const load = bar?.kind === "trip" ? bar.job : null;
    const text = load === null ? `${number}` : `${number} · ${fitted(load, 80, 11)}`;
    const width = Math.max(CART.width - 4, textWidth(text, 11) + 10);
    const looks = [load !== null && "laden", closed && "closed", !bar && "idle", load === followed && "followed"];
    set(group, { class: ["vehicle", ...looks.filter(Boolean)].join(" ") });
    group.style.setProperty("--job", load === null ? "" : jobs.get(load).colour);
    set(way, { x1: x, y1: y, x2: bay + to.x, y2: to.y });
    set(body, { transform: `translate(${x} ${y})` });
    set(cart, { x: -width / 2, width });
    write(label, text);
  };
}
