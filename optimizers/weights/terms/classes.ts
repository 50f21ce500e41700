import { type Demand, type WeightsProblem, writeTraffic } from "../problem.js";
import type { DelaySlopes } from "./delay-slopes.js";
import { type Terms, writtenPart } from "./terms.js";

/** A problem as the papers' formulas see it: a class for each option, and then one for each server that writes reach. */
export class Classes {
  readonly sets: (readonly number[])[];
  private readonly jobOf: number[];
  private readonly writeClass = new Map<number, number>();

  constructor(private readonly problem: WeightsProblem) {
    this.sets = problem.jobs.flatMap(({ options }) => options.map(({ servers }) => servers));
    this.jobOf = problem.jobs.flatMap(({ options }, j) => options.map(() => j));
    for (const k of new Set(problem.jobs.flatMap(({ copies }) => copies)))
      this.writeClass.set(k, this.sets.push([k]) - 1);
  }

  traffic(demand: Demand, shares: ArrayLike<number>): Float64Array {
    const { jobOf, problem } = this;
    const traffic = new Float64Array(this.sets.length);
    for (let e = 0; e < jobOf.length; e++)
      traffic[e] = demand.reads[jobOf[e]] * problem.jobs[jobOf[e]].work * shares[e];
    const written = this.writeClass.size > 0 ? writeTraffic(problem, demand) : [];
    for (const [k, c] of this.writeClass) traffic[c] = written[k];
    return traffic;
  }

  /** Each job's mean response time, from the classes' times for unit work. */
  jobTimes(demand: Demand, shares: ArrayLike<number>, times: Float64Array): Float64Array {
    const result = new Float64Array(this.problem.jobs.length);
    this.visit(demand, shares, (j, c, factor) => {
      result[j] += factor * times[c];
    });
    return result;
  }

  /** Each class's factor in the weighted sum of the jobs' times. */
  factors(demand: Demand, shares: ArrayLike<number>, weights: ArrayLike<number>): Float64Array {
    const result = new Float64Array(this.sets.length);
    this.visit(demand, shares, (j, c, factor) => {
      result[c] += factor * weights[j];
    });
    return result;
  }

  /** That sum's derivatives in the shares. `slopes` are those in the traffic, with only the times varying. */
  gradient(demand: Demand, weights: ArrayLike<number>, times: Float64Array, slopes: Float64Array): Float64Array {
    const gradient = new Float64Array(this.jobOf.length);
    for (let e = 0; e < gradient.length; e++) {
      const j = this.jobOf[e];
      const own = weights[j] * (1 - writtenPart(demand, j)) * times[e];
      gradient[e] = this.problem.jobs[j].work * (own + demand.reads[j] * slopes[e]);
    }
    return gradient;
  }

  /** Each job's mean response time, by an exact method. */
  terms(model: DelaySlopes): Terms {
    return (demand, shares) => {
      const times = model.times(this.traffic(demand, shares));
      if (!times) return null;
      return {
        values: this.jobTimes(demand, shares, times),
        gradient: (weights) =>
          this.gradient(demand, weights, times, model.slopes(this.factors(demand, shares, weights))),
      };
    };
  }

  private visit(
    demand: Demand,
    shares: ArrayLike<number>,
    add: (job: number, set: number, factor: number) => void,
  ): void {
    let e = 0;
    for (const [j, { work, writeWork, options, copies }] of this.problem.jobs.entries()) {
      const written = writtenPart(demand, j);
      for (const end = e + options.length; e < end; e++) add(j, e, (1 - written) * work * shares[e]);
      for (const k of copies) add(j, this.writeClass.get(k) as number, written * writeWork);
    }
  }
}
