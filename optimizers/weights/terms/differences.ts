// For an objective that has a formula but no known derivative: differences of the evaluator itself.
import { LimitError } from "../../../src/errors.js";
import { smallest, sum } from "../../../src/numeric/arrays.js";
import { traitsOf } from "../../../src/policies/index.js";
import { exactCost } from "../../../src/systems/effort.js";
import { planMeasurement } from "../../../src/systems/measure.js";
import { goalOf } from "../../placement/goals/index.js";
import { type Demand, fullestSystem, systemAt, type WeightsProblem } from "../problem.js";
import type { Guide, Terms } from "./terms.js";

/** As a part of the room below instability. It leaves about six digits of each slope. */
const STEP = 1e-4;
/** A percentile takes about this many passes, and any evaluation this much work besides. */
const [PASSES, OVERHEAD] = [400, 2e5];

export function differenceGuide(problem: WeightsProblem): Guide {
  const { jobs, rates } = problem;
  const goal = goalOf(problem.goal);
  const { percentiles, byJob } = goal;
  // The pooled formulas would turn to their sampler, and the others would refuse what they leave out.
  const method = traitsOf(problem.policy).share ? "auto" : "exact";
  const valuesAt = (demand: Demand, shares: Float64Array): { values: Float64Array; load: number } | null => {
    try {
      const request = { percentiles, method, overallOnly: !byJob } as const;
      const { figures } = planMeasurement(systemAt(problem, demand, shares), request);
      if (!figures?.stable) return null;
      const values = byJob ? figures.rows.map((row) => row.meanResponseTime) : [goal.read(figures).value];
      return { values: Float64Array.from(values, (value) => value ?? 0), load: figures.bottleneck.load };
    } catch (error) {
      if (error instanceof LimitError) return null;
      throw error;
    }
  };
  const terms: Terms = (demand, shares) => {
    const here = valuesAt(demand, shares);
    if (!here) return null;
    const gradient = (weights: ArrayLike<number>): Float64Array => {
      const change = (moved: Float64Array): number =>
        sum(valuesAt(demand, moved)?.values.map((value, i) => weights[i] * (value - here.values[i])) ?? [Number.NaN]);
      let end = 0;
      const slopes = jobs.flatMap(({ work, options }, j) => {
        const first = end;
        end += options.length;
        return options.map(({ servers, max }, o) => {
          if (options.length === 1 || max === 0) return 0;
          const room = smallest(servers.map((k) => rates[k])) / (demand.reads[j] * work);
          const step = STEP * (1 - here.load) * Math.min(1, room);
          // Toward the option alone, which keeps the job's shares summing to 1.
          const [near, far] = [step, 2 * step].map((part) =>
            change(
              shares.map((share, e) =>
                e < first || e >= end ? share : share + part * (Number(e === first + o) - share),
              ),
            ),
          );
          return (4 * near - far) / (2 * step);
        });
      });
      return Float64Array.from(slopes);
    };
    return { values: here.values, gradient };
  };
  const free = sum(jobs.map(({ options }) => (options.length > 1 ? options.length : 0)));
  const each = OVERHEAD + exactCost(fullestSystem(problem)) * (percentiles ? PASSES : 1);
  return { cost: (1 + 2 * free) * each, exact: true, rough: true, build: () => terms };
}
