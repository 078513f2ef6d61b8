// The route of the job that is followed, and the list of late orders.

import { element, jobs, lateJobs, plan, routeOf, waits } from "plan";
import { deadline, duration, goods, moment, promise, stepName } from "words";

function fill(table, rows) {
  table.hidden = rows.length === 0;
  table.tBodies[0].replaceChildren();
  for (const cells of rows) {
    const row = table.tBodies[0].insertRow();
    for (const cell of cells) row.insertCell().append(cell ?? "");
  }
  const used = (column) => rows.some((cells) => (cells[column] ?? "") !== "");
  const columns = [...table.rows[0].cells].map((cell) => used(cell.cellIndex));
  for (const cell of table.querySelectorAll("th, td")) cell.hidden = !columns[cell.cellIndex];
}

export function listRoute(name) {
  const [table, job, route] = [element("route"), jobs.get(name), routeOf(name)];
  table.caption.textContent = job ? [name, goods(job), promise(job)].filter(Boolean).join(" · ") : "";
  const ready = waits.find((wait) => wait.job === name && wait.end === route[0].start)?.start;
  fill(table, route.map((bar, index) => {
    const wait = bar.start - (route[index - 1]?.end ?? ready ?? bar.start);
    const [step, drive] = bar.kind === "trip" ? ["", `${bar.origin} → ${bar.destination}`] : [stepName(bar), ""];
    return [step, plan.lanes[bar.lane].name, drive, wait ? duration(wait) : "", moment(bar.start), moment(bar.end)];
  }));
}

export function listLate(onPick) {
  fill(element("late"), lateJobs.map((job) => {
    const button = Object.assign(document.createElement("button"), { textContent: job.name });
    button.onclick = () => onPick(job.name);
    return [button, job.product, job.quantity, deadline(job.due), moment(job.complete), job.lateBy];
  }));
}
