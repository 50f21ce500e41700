import { largest, sum } from "../../../src/numeric/arrays.js";
import { traitsOf } from "../../../src/policies/index.js";
import { standingOf } from "../../../src/systems/standing.js";
import type { Goal } from "../descent/goal.js";
import { type Demand, systemAt, type WeightsProblem, writeTraffic } from "../problem.js";
import type { ShareSpace } from "../space.js";
import { Queues } from "../terms/queues.js";
import { CAP_MARGIN, type Constraint, constrained } from "./constraints.js";

/** Servers that fill together: one under a fixed split, and elsewhere a set that some requests cannot leave. */
export interface LoadedSet {
  readonly servers: readonly number[];
  readonly load: number;
}

/** The bottleneck loads of any shares. */
export class Loads {
  /** Present under a fixed split. */
  readonly queues?: Queues;

  constructor(private readonly problem: WeightsProblem) {
    if (traitsOf(problem.policy).share) this.queues = new Queues(problem);
  }

  /** Every server under a fixed split, and elsewhere the most loaded set. */
  setsAt(demand: Demand, shares: ArrayLike<number>): LoadedSet[] {
    if (!this.queues) return [standingOf(systemAt(this.problem, demand, shares))];
    const { traffic } = this.queues.momentsAt(demand, shares);
    return this.problem.rates.map((rate, k) => ({ servers: [k], load: traffic[k] / rate }));
  }

  byProfile(shares: ArrayLike<number>): number[] {
    return this.problem.demands.map((demand) => largest(this.setsAt(demand, shares).map(({ load }) => load)));
  }

  worst(shares: ArrayLike<number>): number {
    return largest(this.byProfile(shares));
  }

  /** A goal that keeps a cap in every profile. A set of servers becomes a constraint once a point has overloaded it. */
  capped(goal: Goal, space: ShareSpace, cap: number): Goal {
    const seen = new Set<string>();
    const broken = (point: Float64Array): Constraint[] =>
      this.problem.demands.flatMap((demand, p) =>
        this.setsAt(demand, space.fractionsOf(point)).flatMap(({ servers, load }) => {
          const key = `${p} ${servers}`;
          if (load <= cap || seen.has(key)) return [];
          seen.add(key);
          return [this.constraintOn(demand, servers, space, cap)].filter(({ factors }) => factors.length > 0);
        }),
      );
    return constrained(goal, space.jobOf.length, [], broken);
  }

  private constraintOn(demand: Demand, servers: readonly number[], space: ShareSpace, cap: number): Constraint {
    const { rates, jobs } = this.problem;
    const [inside, written] = [new Set(servers), writeTraffic(this.problem, demand)];
    const capacity = sum(servers.map((k) => rates[k]));
    const confined =
      this.queues?.streams.filter(({ server }) => inside.has(server)) ??
      jobs.flatMap(({ options }, job) =>
        options.flatMap((one, o) =>
          one.servers.every((k) => inside.has(k)) ? [{ job, option: space.starts[job] + o, part: 1 }] : [],
        ),
      );
    const busy = confined.filter(({ job }) => demand.reads[job] > 0);
    return {
      coordinates: busy.map(({ option }) => option),
      factors: busy.map(({ job, part }) => (demand.reads[job] * jobs[job].work * part) / (space.sizes[job] * capacity)),
      limit: cap - sum(servers.map((k) => written[k])) / capacity,
      margin: CAP_MARGIN * cap,
    };
  }
}
