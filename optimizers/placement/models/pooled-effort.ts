import { sum } from "../../../src/numeric/arrays.js";
import { traitsOf } from "../../../src/policies/index.js";
import { isWaiting } from "../costs/table-times.js";
import type { Goal } from "../goals/goal.js";
import { goalOf } from "../goals/index.js";
import { meanResponseTime } from "../goals/mean-response-time.js";
import { hasCurrent, isLarge } from "../problem.js";
import { sizesOf } from "../sizes.js";
import type { Space } from "../space.js";
import { replicaCounts } from "../starts/replica-counts.js";
import { measuredSteps } from "./measured.js";
import { type Plan, splitEffort } from "./model.js";

export const MOST_EXACT_SERVERS = 18;
/** Past this, sampled costs find better designs than exact ones in the same time. */
const MOST_SERVERS_UNSAMPLED = 14;
/** Past these, a sample that can be afforded is too noisy to improve on the model. */
const MOST_SAMPLED_SERVERS = 100;
const MOST_SWEEP_WORK = 7.5e4;

/** The mean guides a goal that has no form on a table. */
export function tableFormOf({ problem }: Space): NonNullable<Goal["table"]> {
  return goalOf(problem.goal).table ?? meanResponseTime.table;
}

/** The work of the table's goal in all profiles. */
export function tableWorkOf(space: Space): number {
  return space.traffics.length * tableFormOf(space).work(space);
}

/** Whether the table's goal is the problem's own objective, for every placement. */
export function isTableExact(space: Space): boolean {
  const goal = goalOf(space.problem.goal);
  const { oneMean, singleWorkers, hasWrites } = sizesOf(space);
  if (!goal.table || goal.direct) return goal.table !== undefined;
  return isWaiting(space)
    ? oneMean && singleWorkers && !hasWrites
    : oneMean || traitsOf(space.problem.policy).insensitive;
}

export function planPooled(space: Space, effort: number): Plan {
  const { problem, traffics } = space;
  const servers = space.open.length;
  const counts = replicaCounts(space);
  const copies = sum(counts);
  const neighbours = copies * servers;
  const { breadth, depth } = splitEffort(effort);

  const sweep = 35 * copies + 250 * space.rates.length;
  const samplable =
    tableFormOf(space).isMean &&
    space.rates.length <= MOST_SAMPLED_SERVERS &&
    traffics.length === 1 &&
    !space.typical.hasWrites;
  const sampled = samplable === true && servers > MOST_SERVERS_UNSAMPLED && sweep < MOST_SWEEP_WORK;
  const exact = servers <= MOST_EXACT_SERVERS && !(sampled && !isWaiting(space));
  const stepWork = exact ? tableWorkOf(space) + 4000 : 0;
  const affordable = exact
    ? depth * Math.min((space.sharesRoom ? 400 : 200) * neighbours, (servers <= 12 ? 1.1e9 : 3e9) / stepWork)
    : 0;
  const exactSteps = affordable < 100 ? 0 : affordable;
  // A step on the model costs more for a job with many copies, and in several profiles.
  const width = Math.max(1, sum(counts.map((count) => count ** 1.5)) / counts.length / 16) * Math.sqrt(traffics.length);
  const modelSteps = (depth * Math.min(100 * neighbours, exact ? 1.5e5 : Math.min(5e5, 1.5e5 + 70 * copies))) / width;
  const measured = isTableExact(space) ? 0 : measuredSteps(space, depth);
  const work = affordable * stepWork + 2000 * modelSteps * width;
  const refined =
    exactSteps + measured > 0 && (measured > 0 || isTableExact(space))
      ? ", refined on the exact objective"
      : sampled
        ? ", refined on sampled marginal costs"
        : "";
  const misguided = isWaiting(space) && goalOf(problem.goal).isTime && exactSteps + measured === 0;
  return {
    effort,
    restarts: breadth * (isLarge(problem) && !hasCurrent(problem) ? 1 : work < 1.25e9 ? 4 : 2),
    modelSteps,
    exactSteps,
    measuredSteps: measured,
    sampledRounds: sampled ? Math.ceil(depth * Math.min(12, (2 * MOST_SWEEP_WORK) / sweep)) : 0,
    quick: work < 5e7 && !sampled && measured === 0,
    method: `annealing on a fast model of the delay${refined}`,
    ...(misguided && {
      caveat: `At this size the search was guided by the delay when a request uses all of its copies, not by that under ${problem.policy}.`,
    }),
  };
}
