// How much work each stage gets. Work is counted in inner-loop steps, about 1e9 a second, and never in time.
import { sum } from "../../src/numeric/arrays.js";
import { exactGoalWork } from "./costs/exact-goals.js";
import { replicaCounts } from "./local/baselines.js";
import { hasCurrent, isLarge } from "./problem.js";
import type { Rules } from "./space.js";

export interface Plan {
  readonly restarts: number;
  /** Moves to try on the cheap model and on the exact goal. The latter is 0 where it costs too much. */
  readonly modelSteps: number;
  readonly exactSteps: number;
  /** Rounds of descent on sampled costs, each with a fresh sample of this size. */
  readonly sampledRounds: number;
  readonly samples: number;
  /** Work for branch-and-bound, and nodes for the integer program. */
  readonly proofWork: number;
  readonly nodeLimit: number;
  /** Whether the search is over before a thread could start. */
  readonly quick: boolean;
}

const MOST_EXACT_SERVERS = 18;
/** Past this, sampled costs find better designs than exact ones in the same time. */
const MOST_SERVERS_UNSAMPLED = 14;
/** Past these, a sample that can be afforded is too noisy to improve on the model. */
const MOST_SAMPLED_SERVERS = 100;
const MOST_SWEEP_WORK = 7.5e4;

/** Effort above 1 goes partly to more restarts, and mostly to longer ones. */
export function planEffort(rules: Rules, effort: number): Plan {
  const { jobs, goal, policy } = rules.problem;
  const servers = rules.open.length;
  const counts = replicaCounts(rules);
  const copies = sum(counts);
  const neighbours = copies * servers;
  const breadth = Math.max(1, Math.round(Math.cbrt(effort)));
  const depth = effort / breadth;

  const sweep = 35 * copies + 250 * rules.rates.length;
  const samplable = goal.name === "mean-response-time" && rules.rates.length <= MOST_SAMPLED_SERVERS;
  const sampled = samplable && servers > MOST_SERVERS_UNSAMPLED && sweep < MOST_SWEEP_WORK;
  const exact = servers <= MOST_EXACT_SERVERS && !(sampled && policy !== "cancel-on-start");
  const stepWork = exact ? exactGoalWork(rules) + 4000 : 0;
  const exactSteps = exact
    ? depth * Math.min((rules.sharesRoom ? 400 : 200) * neighbours, (servers <= 12 ? 1.1e9 : 3e9) / stepWork)
    : 0;
  // A step on the model costs more for a job with many copies.
  const width = Math.max(1, sum(counts.map((count) => count ** 1.5)) / jobs.length / 16);
  const modelSteps = (depth * Math.min(100 * neighbours, exact ? 1.5e5 : Math.min(5e5, 1.5e5 + 70 * copies))) / width;
  const work = exactSteps * stepWork + 2000 * modelSteps * width;
  return {
    restarts: breadth * (isLarge(rules.problem) && !hasCurrent(rules.problem) ? 1 : work < 1.25e9 ? 4 : 2),
    modelSteps,
    exactSteps: exactSteps < 100 ? 0 : exactSteps,
    sampledRounds: sampled ? Math.ceil(depth * Math.min(12, (2 * MOST_SWEEP_WORK) / sweep)) : 0,
    samples: 4000,
    proofWork: 2e9 * effort,
    nodeLimit: Math.ceil(2000 * effort),
    quick: work < 5e7 && !sampled,
  };
}
