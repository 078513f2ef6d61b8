// The map of the floor. Each place has the cell of a grid that floor_map.py gave it.

import { addPlace, CARD } from "places";
import { element, plan } from "plan";
import { waitingAt } from "state";
import { set } from "svg";
import { addVehicle } from "vehicles";

const CELL = { width: 168, height: 96 };
const MAX_ZOOM = 1.25;

const map = element("floor");
const extent = (axis) => 1 + Math.max(0, ...plan.places.map((place) => place[axis]));
const [width, height] = [extent("column") * CELL.width, extent("row") * CELL.height + 12];
set(map, { viewBox: `0 0 ${width} ${height}` });
map.style.maxHeight = `min(${MAX_ZOOM * height}px, max(${0.7 * height}px, 100vh - 11rem))`;

const centre = ({ column, row }) => ({ x: (column + 0.5) * CELL.width, y: (row + 0.5) * CELL.height });
const door = ({ x, y }) => ({ x: x - CARD.width / 2 + 9, y: y + CARD.height / 2 + 11 });
const doors = new Map(plan.places.map((place) => [place.name, door(centre(place))]));
const places = plan.places.map((place) => addPlace(map, place.name, centre(place)));
const vehicles = [...plan.lanes.keys()].slice(plan.machines).map((lane) => addVehicle(map, lane, doors));

export function showFloor(time, followed) {
  const waiting = waitingAt(time);
  for (const update of places) update(time, waiting, followed);
  for (const update of vehicles) update(time, followed);
}
