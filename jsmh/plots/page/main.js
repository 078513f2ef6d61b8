// Joins the parts of the page: they share the job that is followed and the moment that is shown.

import { showFloor } from "floor";
import { highlight, openChart, showCursor } from "gantt";
import { bars, element, jobs, lateJobs, plan } from "plan";
import { openPlayer } from "player";
import { listLate, listRoute } from "tables";

const chooser = element("job");
let shownTime = plan.start;

function show(time) {
  shownTime = time;
  showCursor(time);
  showFloor(time, chooser.value);
}

function follow(job) {
  chooser.value = job;
  listRoute(job);
  highlight(job);
  show(shownTime);
}

const keys = {
  critical: bars.some((bar) => bar.critical),
  empty: bars.some((bar) => bar.kind === "empty"),
  setup: bars.some((bar) => bar.kind === "setup"),
  closed: plan.lanes.some((lane) => lane.closed.length || lane.free > plan.start),
  break: plan.breaks.length > 0,
  late: lateJobs.length > 0,
  moved: bars.some((bar) => bar.change === "moved"),
  new: bars.some((bar) => bar.change === "new"),
};
for (const [key, needed] of Object.entries(keys)) element(`${key}-key`).hidden = !needed;
for (const [name, colour] of Object.entries(plan.colours)) document.body.style.setProperty(`--${name}`, colour);
for (const job of jobs.keys()) chooser.add(new Option(job, job));

chooser.onchange = () => follow(chooser.value);
listLate((job) => {
  follow(job);
  chooser.focus();
});
openPlayer(show);
await openChart(follow);
