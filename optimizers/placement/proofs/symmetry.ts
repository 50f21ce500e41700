// Which servers, and which jobs, nothing tells apart. Beyond speed and traffic, it all comes from the rules.
import { groupBy } from "../../../src/numeric/arrays.js";
import type { Constraint } from "../rules/rule.js";
import type { Space } from "../space.js";

/** Without `byCurrent`, the budgets of moves are left out, as they tell apart by what is where today. */
function telling({ constraints }: Space, byCurrent: boolean): Constraint["tellsApart"][] {
  return constraints.filter(({ tally }) => byCurrent || !tally?.countsNew).map(({ tellsApart }) => tellsApart);
}

/** Groups of open servers. */
export function alikeServers(space: Space, byCurrent: boolean): number[][] {
  const { servers, jobs } = space.problem;
  const lists: number[][] = servers.map(() => []);
  const narrowed = new Set(jobs.map((_, j) => space.choices(j)));
  for (const [i, choices] of [...narrowed].entries()) for (const k of choices) lists[k].push(i);
  const rules = telling(space, byCurrent);
  const markOf = (k: number): string =>
    JSON.stringify([servers[k].rate, servers[k].workers, lists[k], rules.map(({ server }) => String(server?.(k)))]);
  return [...groupBy(space.open, markOf).values()];
}

/** The same for two jobs just when they could trade servers, as far as each may use those. */
export function jobMark(space: Space, job: number, byCurrent: boolean): string {
  const { work, writeWork } = space.problem.jobs[job];
  const rates = space.problem.demands.map(({ reads, writes }) => `${reads[job]} ${writes[job]}`);
  return `${work} ${writeWork} ${rates} ${telling(space, byCurrent).map((rule) => `(${rule.job?.(job)})`)}`;
}
