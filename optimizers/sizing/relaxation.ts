// What any fleet needs, whatever the placement: room for the copies, capacity for the traffic, and a water-filling
// split that keeps the target. Each failure comes back as a linear condition, which then rules out other fleets too.
import { groupBy, largest, range, sum } from "../../src/numeric/arrays.js";
import { findBoundary } from "../../src/numeric/boundary.js";
import { runsOnOneWorker } from "../../src/policies/index.js";
import type { Limit } from "../../src/systems/target.js";
import { kindsOf } from "../placement/bounds/water-filling.js";
import type { Space } from "../placement/space.js";
import type { Traffic } from "../placement/traffic.js";
import { type Curves, curvesFor } from "./curves.js";
import { type Cut, clipped, holds } from "./cut.js";
import type { Fleet } from "./fleet.js";

export interface Needs {
  /** The largest fleet's, and for each type one of its servers there. A type that can have none has −1. */
  readonly space: Space;
  readonly samples: readonly number[];
  readonly limits: readonly Limit[];
  readonly afterLoss?: "server" | "zone";
  /** Whether the spread binds every fleet at least as much as it binds the largest. */
  readonly spreadHolds: boolean;
}

/** The fleet whole, or less a zone, or less its best server. */
interface Case {
  readonly without?: number;
  readonly spare?: boolean;
}

const MOST_PROFILES = 3;
const NEARLY_FULL = 0.998;

export class Relaxation {
  private readonly zones: number[][];
  private readonly delays: readonly Curves[];
  private readonly traffics: readonly Traffic[];
  private readonly sums = new Map<string, number>();

  /** Unless `proven`, formulas stand in where they do not hold, which makes this a guide and no bound. */
  constructor(
    private readonly needs: Needs,
    proven: boolean,
  ) {
    const { space, samples, limits } = needs;
    const { servers, policy } = space.problem;
    this.zones = [...groupBy(this.types, (t) => servers[samples[t]].zone).values()];
    this.traffics = space.traffics.toSorted((a, b) => b.total - a.total).slice(0, MOST_PROFILES);
    const all = kindsOf(space, proven).map((kind) => ({ ...kind, cap: 1 - 1e-13 }));
    const kinds = samples.map((k) => all.find(({ servers }) => servers.includes(k)) ?? all[0]);
    this.delays = runsOnOneWorker(policy)
      ? limits.flatMap((limit) => curvesFor(space, kinds, limit, proven) ?? [])
      : [];
  }

  /** The conditions that a fleet fails, with all traffic and all copies scaled by `factor`. */
  failed(fleet: Fleet, factor = 1): Cut[] {
    const simple = [...this.roomCuts(fleet, factor), ...this.capacityCuts(fleet, factor)]
      .map(clipped)
      .filter((cut) => !holds(cut, fleet));
    if (simple.length > 0) return simple;
    return this.casesOf(this.needs.afterLoss)
      .flatMap((one) =>
        this.traffics.flatMap((traffic) =>
          this.delays.map((delay) => this.delayCut(fleet, factor, one, traffic, delay)),
        ),
      )
      .map(clipped)
      .filter((cut) => !holds(cut, fleet));
  }

  /** Whether a fleet has the room for the copies, and so is worth a trial even if it is too slow. */
  fits(fleet: Fleet): boolean {
    return this.roomCuts(fleet, 1).every((cut) => holds(clipped(cut), fleet));
  }

  private get types(): number[] {
    return range(this.needs.samples.length).filter((t) => this.needs.samples[t] >= 0);
  }

  private casesOf(loss?: "server" | "zone"): Case[] {
    return [
      {},
      ...(loss === "zone" ? range(this.zones.length).map((without) => ({ without })) : loss ? [{ spare: true }] : []),
    ];
  }

  /** The most copies of a job in one zone. */
  private mostInZone(job: number): number {
    const { space, spreadHolds } = this.needs;
    return space.spread && spreadHolds ? space.mostInDomain(job) : space.problem.jobs[job].maxReplicas;
  }

  /** One cut for each number of zones left out, those that give most first. `outside` is what the rest must take. */
  private byZones(
    fleet: Fleet,
    gives: readonly number[],
    outside: (zones: number) => number,
    cut: Omit<Cut, "gives" | "needs">,
  ): Cut[] {
    const given = (zone: readonly number[]): number => sum(zone.map((t) => (fleet[t] > 0 ? fleet[t] * gives[t] : 0)));
    const order = this.zones.toSorted((a, b) => Math.sign(given(b) - given(a)) || 0);
    return range(order.length + 1).flatMap((count) => {
      const [out, needs] = [new Set(order.slice(0, count).flat()), outside(count)];
      const rules = count > 0 ? [...cut.rules, ...this.needs.space.spreadKeys] : cut.rules;
      return needs > 0 ? [{ ...cut, rules, needs, gives: gives.map((each, t) => (out.has(t) ? 0 : each)) }] : [];
    });
  }

  private perType(read: (server: number) => number): number[] {
    return this.needs.samples.map((k) => (k < 0 ? 0 : read(k)));
  }

  private remembered(key: string, compute: () => number): number {
    this.sums.set(key, this.sums.get(key) ?? compute());
    return this.sums.get(key) as number;
  }

  private roomCuts(fleet: Fleet, factor: number): Cut[] {
    const { constraints, problem, open } = this.needs.space;
    const copies = (job: number, zones: number): number =>
      Math.max(0, problem.jobs[job].minReplicas - zones * this.mostInZone(job));
    const fewest = (zones: number): number =>
      this.remembered(`count ${zones}`, () => largest(problem.jobs.map((_, j) => copies(j, zones))));
    return [
      ...this.byZones(
        fleet,
        this.perType(() => 1),
        fewest,
        { what: "servers for one job's copies", rules: ["replicas"] },
      ),
      ...constraints.flatMap(({ tally, key }, i) => {
        if (tally?.scope !== "server" || tally.countsNew) return [];
        const taken = (zones: number): number =>
          Math.max(1, factor) *
          this.remembered(`${i} ${zones}`, () =>
            sum(problem.jobs.map((_, j) => tally.amount(j, open[0]) * copies(j, zones))),
          );
        return this.byZones(
          fleet,
          this.perType((k) => tally.most(k)),
          taken,
          { what: "room for the copies", rules: [key] },
        );
      }),
    ];
  }

  /** The least traffic on the servers outside so many zones. After a loss, only one copy's writes are sure to be left. */
  private outside(traffic: Traffic, zones: number, one: Case, withWrites = true): number {
    const { problem, share } = this.needs.space;
    const isWhole = one.without === undefined && !one.spare;
    const key = `${this.traffics.indexOf(traffic)} ${zones} ${one.without !== undefined} ${one.spare} ${withWrites}`;
    if (zones > 0 && !isWhole) return 0;
    return this.remembered(key, () =>
      sum(
        problem.jobs.map(({ minReplicas }, j) => {
          const most = this.mostInZone(j);
          const gone = isWhole ? zones * most : one.spare ? 1 : most;
          const reads = zones === 0 ? 1 : share ? 1 - gone * share(0, minReplicas) : 0;
          const copies = Math.max(Number(!isWhole), minReplicas - gone);
          return Math.max(0, reads) * traffic.reads[j] + (withWrites ? copies * traffic.writes[j] : 0);
        }),
      ),
    );
  }

  private capacityCuts(fleet: Fleet, factor: number): Cut[] {
    const { space, limits, afterLoss } = this.needs;
    const wanted = Math.min(1, ...limits.flatMap(({ figure, most }) => (figure === "bottleneckLoad" ? most : [])));
    const [whole, ...targeted] = this.casesOf(afterLoss);
    const cases: [Case, number, string][] = [
      [whole, Math.min(wanted, space.loadCap), wanted < Math.min(1, space.loadCap) ? "target" : space.capKey],
      ...targeted.map((one): [Case, number, string] => [one, wanted, "target"]),
      ...this.casesOf(space.problem.settings.survive)
        .slice(1)
        .map((one): [Case, number, string] => [one, 1, space.trafficKey]),
    ];
    return cases.flatMap(([one, cap, key]) => {
      const gives = this.left(
        one,
        this.perType((k) => cap * space.rates[k]),
      );
      const what = `capacity for the traffic${one === whole ? "" : " after a loss"}`;
      return this.traffics.flatMap((traffic) =>
        this.byZones(fleet, gives, (zones) => factor * this.outside(traffic, zones, one), {
          what,
          rules: [key],
          spare: one.spare,
        }),
      );
    });
  }

  private left({ without = -1 }: Case, figures: readonly number[]): number[] {
    return figures.map((figure, t) => (this.zones[without]?.includes(t) ? 0 : figure));
  }

  /** By duality any prices on traffic give a condition. The tightest fill each zone to its own level. */
  private delayCut(
    fleet: Fleet,
    factor: number,
    one: Case,
    traffic: Traffic,
    { curves, allowed, withWrites }: Curves,
  ): Cut {
    const { space, samples } = this.needs;
    const counts = this.left(one, fleet);
    if (one.spare)
      counts[
        this.types.filter((t) => counts[t] > 0).sort((a, b) => space.rates[samples[b]] - space.rates[samples[a]])[0]
      ]--;
    const outside = (zones: number): number => factor * this.outside(traffic, zones, one, withWrites);
    const taken = (zones: readonly number[][], price: number): number =>
      sum(zones.flat().map((t) => (counts[t] > 0 ? counts[t] * curves[t].traffic(price) : 0)));
    // At a price for full servers, rounding would drown the condition.
    const priceFor = (zones: readonly number[][], total: number): number => {
      const capacity = sum(zones.flat().map((t) => counts[t] * space.rates[samples[t]]));
      const wanted = Math.min(total, NEARLY_FULL * capacity);
      return findBoundary((price) => taken(zones, price) >= wanted, 1e30, 1e-30, { tolerance: 1e-6 });
    };
    // A zone that would take more than its copies can bring it gets a lower price of its own.
    const [prices, most] = [new Map<number[], number>(), outside(0) - outside(1)];
    for (let free = this.zones; free.length > 0; ) {
      const price = priceFor(free, outside(0) - prices.size * most);
      const full = free.length > 1 ? free.filter((zone) => taken([zone], price) > most * (1 + 1e-6)) : [];
      for (const zone of full.length > 0 ? full : free)
        prices.set(zone, full.length > 0 ? priceFor([zone], most) : price);
      free = free.filter((zone) => !prices.has(zone));
    }
    const rising = [...prices.values()].sort((a, b) => a - b);
    const paid = sum(rising.map((price, i) => price * (outside(i) - (i + 1 < rising.length ? outside(i + 1) : 0))));
    const gives = samples.map(() => 0);
    for (const [zone, price] of prices) for (const t of zone) gives[t] = -curves[t].dual(price);
    const what = `speed to keep the target${one.spare || one.without !== undefined ? " after a loss" : ""}`;
    return {
      gives: this.left(one, gives),
      needs: paid - factor * allowed(traffic),
      spare: one.spare,
      what,
      rules: ["target"],
    };
  }
}
