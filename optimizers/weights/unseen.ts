// How weights hold up in traffic that their search was not shown.
import { range } from "../../src/numeric/arrays.js";
import type { Score } from "../placement/goals/goal.js";
import type { Run } from "../run-control.js";
import { measureShares } from "./measure.js";
import { optimizeWeights, type WeightsRequest } from "./optimize-weights.js";
import { narrowed, totalTraffic } from "./problem.js";

const LEAST_PROFILES = 5;
const EFFORT = 0.1;
const ROUGH = { precision: 0.01, exactBudget: 1e9, samplingBudget: 1e9 };

/** The objective in the worst of the profiles that were held back. Null where one of them is unstable. */
export interface Unseen {
  /** How many profiles a short search was shown, from the first on, and how many were held back. */
  readonly shown: number;
  readonly heldBack: number;
  /** Under the weights of that search, of the design (which saw all profiles), and of the first baseline. */
  readonly short: Score;
  readonly design: Score;
  readonly baseline: Score;
}

/** Holds back the last third in one piece, since neighbours in time are too alike to test each other. */
export async function tryUnseen(
  request: WeightsRequest,
  design: readonly number[],
  run: Run,
): Promise<Unseen | undefined> {
  const { problem, known } = request;
  const busy = range(problem.demands.length).filter((p) => totalTraffic(problem, problem.demands[p]) > 0);
  if (problem.demands.length < LEAST_PROFILES || busy.length < 2 || run.stopped()) return undefined;
  const shown = busy[Math.floor((2 * busy.length) / 3)];
  const [seen, unseen] = [range(shown), range(problem.demands.length).slice(shown)].map((part) =>
    narrowed(problem, part),
  );
  const { shares } = await optimizeWeights({ ...request, problem: seen, effort: EFFORT, short: true }, run);
  if (!shares || run.stoppedEarly) return undefined;
  const scoreOf = (given: readonly number[]): Score => {
    const { value, halfWidth } = measureShares(unseen, given, { ...ROUGH, seed: run.seed });
    return { value, ...(halfWidth && { halfWidth }) };
  };
  const heldBack = unseen.demands.length;
  return { shown, heldBack, short: scoreOf(shares), design: scoreOf(design), baseline: scoreOf(known[0]) };
}
