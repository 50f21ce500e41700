// How much work each stage gets. Work is counted in inner-loop steps, about 1e9 a second, and never in time.
import { sum } from "../../src/numeric/arrays.js";
import { exactGoalWork } from "./exact-goals.js";
import { hasCurrent } from "./problem.js";
import type { Rules } from "./rules.js";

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
const MOST_SAMPLED_SERVERS = 100;

export function planEffort(rules: Rules, effort: number): Plan {
  const { jobs, goal, policy } = rules.problem;
  const servers = rules.open.length;
  const copies = sum(jobs.map((_, j) => rules.fewestCopies(j)));
  const neighbours = sum(jobs.map(({ maxReplicas }) => Math.min(maxReplicas, servers))) * servers;
  const isMean = goal.name === "mean-response-time";

  const sweep = 35 * copies + 250 * rules.rates.length;
  const samplable = isMean && rules.rates.length <= MOST_SAMPLED_SERVERS && sweep < 7.5e4;
  const sampled = samplable && servers > MOST_SERVERS_UNSAMPLED;
  const exact = servers <= MOST_EXACT_SERVERS && !(sampled && policy !== "cancel-on-start");
  const stepWork = exact ? exactGoalWork(rules) : Number.POSITIVE_INFINITY;
  const exactSteps = Math.floor(effort * Math.min(200 * neighbours, (servers <= 12 ? 1.3e9 : 3e9) / (stepWork + 4000)));
  const modelSteps = effort * Math.min(100 * neighbours, exact ? 1.5e5 : Math.min(9e5, 1.5e5 + 70 * copies));
  const work = exactSteps * Math.min(stepWork + 4000, 1e9) + 2000 * modelSteps;
  return {
    restarts: Math.ceil(
      Math.sqrt(effort) * (jobs.length > 20_000 && !hasCurrent(rules.problem) ? 1 : work < 5e8 ? 4 : 2),
    ),
    modelSteps,
    exactSteps: exactSteps < 100 ? 0 : exactSteps,
    sampledRounds: sampled ? Math.ceil(effort * Math.min(12, 1.5e5 / sweep)) : 0,
    samples: 4000,
    proofWork: 2.5e9 * effort,
    nodeLimit: Math.ceil(2000 * effort),
    quick: work < 5e7 && !sampled,
  };
}
