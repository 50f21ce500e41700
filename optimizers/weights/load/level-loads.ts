// The least load of a fixed split that is too large for a linear program, by a descent on the busiest server.
import type { TaskControl } from "../../../src/control.js";
import { range } from "../../../src/numeric/arrays.js";
import { Effort } from "../descent/effort.js";
import { searchFormula } from "../formula-search.js";
import type { WeightsProblem } from "../problem.js";
import { ShareSpace } from "../space.js";
import { Queues } from "../terms/queues.js";
import type { Terms } from "../terms/terms.js";
import type { Proof } from "./joint-program.js";

const TOLERANCE = 1e-7;

export interface Levelling {
  readonly problem: WeightsProblem;
  readonly start: readonly number[];
  /** In inner-loop steps. */
  readonly work: number;
}

/** Loads are linear in the shares, so the descent's floor is a proof. It rests on all servers of the profiles that bind. */
export function levelLoads(
  { problem, start, work }: Levelling,
  control: TaskControl,
): { shares: number[]; proof: Proof } {
  const { rates, jobs } = problem;
  const [space, queues] = [new ShareSpace(jobs), new Queues(problem)];
  const squares = new Float64Array(rates.length);
  const terms: Terms = (demand, shares) => ({
    values: queues.momentsAt(demand, shares).traffic.map((traffic, k) => traffic / rates[k]),
    gradient: (weights) =>
      queues.gradient(demand, { traffic: Float64Array.from(rates, (rate, k) => weights[k] / rate), squares }, () => 0),
  });
  const safe = space.pointOf(start);
  const setting = { problem, space, cap: null, safe, seed: 0, effort: new Effort(work, control) };
  const guide = { cost: 30 * queues.streams.length, exact: true, build: () => terms };
  const { point, floor, profiles } = searchFormula(setting, guide, [safe], { tolerance: TOLERANCE, restarts: false });
  return {
    shares: space.sharesOf(point),
    proof: {
      load: floor,
      servers: range(rates.length),
      jobs: range(jobs.length),
      profiles: profiles.toSorted((a, b) => a - b),
    },
  };
}
