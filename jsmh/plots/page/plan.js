// The plan, as data.py wrote it into the page.

export const element = (id) => document.getElementById(id);
export const plan = JSON.parse(element("data").textContent);
export const jobs = new Map(plan.jobs.map((job) => [job.name, job]));
export const lateJobs = plan.late.map(([name, lateBy]) => Object.assign(jobs.get(name), { lateBy }));

// A large plan is much smaller as rows than as objects.
const records = ({ columns, rows }) =>
  rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));

export const waits = records(plan.waits);
export const bars = records(plan.bars);
for (const bar of bars) bar.pieces ??= [[bar.start, bar.end]];

export const isWork = (bar) => bar.kind === "operation" || bar.kind === "trip";

// The trips and operations of a job, in the order that it meets them.
export function routeOf(job) {
  const order = (bar) => 2 * bar.step - (bar.kind === "trip");
  const route = bars.filter((bar) => bar.job === job && isWork(bar));
  return route.sort((one, other) => order(one) - order(other));
}

// The number of leading items that pass a test, which none after them may pass.
export function countWhile(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
