import { largest, range, sum } from "../../../src/numeric/arrays.js";
import type { Goal } from "../descent/goal.js";
import { type Split, type WeightsProblem, writeTraffic } from "../problem.js";
import { ShareSpace } from "../space.js";
import { CAP_MARGIN, type Constraint, constrained } from "./constraints.js";

/** A share may end this far over its upper bound, and is then put on it. */
const BOUND_MARGIN = 1e-11;

/**
 * A cap on the bottleneck load is one constraint for every set of servers. It holds just when each option's traffic
 * can be routed to its own servers with none over the cap, which is one constraint a server. So a capped search runs
 * on those routes: a coordinate for each pair of an option and one of its servers. This serves one profile only.
 */
export class Routes {
  readonly space: ShareSpace;
  private readonly optionOf: number[] = [];
  /** The part of its option's coordinate that one unit of each route makes. */
  private readonly units: number[] = [];
  private readonly constraints: Constraint[];

  constructor(
    problem: WeightsProblem,
    private readonly base: ShareSpace,
    cap: number,
  ) {
    const { rates, jobs } = problem;
    const written = writeTraffic(problem, problem.demands[0]);
    // What a lower bound forces on an option is routed as a job of its own, and the rest of the job as another.
    const parts = jobs.flatMap((job, j) => {
      const options = job.options.map((option, o) => ({ ...option, e: base.starts[j] + o }));
      const rest = {
        j,
        share: 1 - sum(options.map(({ min }) => min)),
        options: options.filter(({ min, max }) => max > min),
      };
      const forced = options.map((option) => ({ j, share: option.min, options: [option] }));
      return [...forced, rest].filter(({ share, options: open }) => share > 0 && open.length > 0);
    });
    this.space = new ShareSpace(
      parts.map(({ j, share, options }): Split => {
        const routes = options.flatMap(({ servers }) => servers.map((k) => ({ servers: [k], min: 0, max: 1 })));
        return { rate: jobs[j].rate * share, work: jobs[j].work, options: routes };
      }),
    );
    const loads = rates.map(
      (rate, k): Constraint => ({
        coordinates: [],
        factors: [],
        limit: cap - written[k] / rate,
        margin: CAP_MARGIN * cap,
      }),
    );
    const bounds = jobs.flatMap(({ options }) =>
      options.map(
        ({ max }): Constraint => ({ coordinates: [], factors: [], limit: max + BOUND_MARGIN, margin: BOUND_MARGIN }),
      ),
    );
    for (const [p, { j, share, options }] of parts.entries()) {
      for (const [k, e] of options.flatMap((option) => option.servers.map((server) => [server, option.e]))) {
        const route = this.optionOf.push(e) - 1;
        this.units.push((share * base.sizes[j]) / this.space.sizes[p]);
        addTerm(loads[k], route, this.space.trafficPerUnit[route] / rates[k]);
        addTerm(bounds[e], route, share / this.space.sizes[p]);
      }
    }
    this.constraints = [...loads, ...bounds.filter(({ limit }) => limit < 1)].filter(
      ({ factors }) => largest(factors) > 0,
    );
  }

  /** Routes that make a point, with each option's traffic spread evenly over its servers. */
  routesOf(point: Float64Array): Float64Array {
    const { space, base, optionOf } = this;
    const routes = new Float64Array(optionOf.length);
    for (const [p, size] of space.sizes.entries()) {
      const members = range(space.starts[p + 1] - space.starts[p]).map((i) => space.starts[p] + i);
      const counts = new Map<number, number>();
      for (const route of members) counts.set(optionOf[route], (counts.get(optionOf[route]) ?? 0) + 1);
      const parts = members.map(
        (route) => (point[optionOf[route]] - base.lower[optionOf[route]]) / (counts.get(optionOf[route]) ?? 1),
      );
      const total = sum(parts);
      for (const [i, route] of members.entries())
        routes[route] = size * (total > 0 ? parts[i] / total : 1 / members.length);
    }
    return routes;
  }

  /** The allowed point that some routes make. An option on its lower bound stays there. */
  pointOf(routes: Float64Array): Float64Array {
    return this.base.withHeld(this.totals(routes));
  }

  /** A goal on the options, as one on the routes that keeps the cap. */
  capped(goal: Goal): Goal {
    const { optionOf, units } = this;
    const routed: Goal = {
      ...goal,
      merit: (routes) => {
        const inner = goal.merit(this.totals(routes));
        return (
          inner && { ...inner, gradient: routes.map((_, route) => units[route] * inner.gradient[optionOf[route]]) }
        );
      },
      update: (routes) => goal.update(this.totals(routes)),
    };
    return constrained(routed, optionOf.length, this.constraints);
  }

  private totals(routes: Float64Array): Float64Array {
    const point = new Float64Array(this.base.jobOf.length);
    for (let route = 0; route < routes.length; route++)
      point[this.optionOf[route]] += this.units[route] * routes[route];
    return point;
  }
}

function addTerm({ coordinates, factors }: Constraint, coordinate: number, factor: number): void {
  coordinates.push(coordinate);
  factors.push(factor);
}
