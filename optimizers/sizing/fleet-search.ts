// The search for the cheapest fleet: a relaxation proposes fleets, and a trial places the jobs on each.
import { smallest, sum } from "../../src/numeric/arrays.js";
import type { Run } from "../run-control.js";
import { cheapestPassing, listCheaper, type Separator } from "./cheapest.js";
import type { Cut } from "./cut.js";
import { costOf, evenedOut, type Fleet, halfway, isWithin, largestFleet, type ServerType, twinsOf } from "./fleet.js";

export interface Trial {
  /** `refuted` is proven: no placement on this fleet meets the target. */
  readonly verdict: "met" | "missed" | "refuted";
  /** Its share of the budget for trials beyond the first search, which is 100 at effort 1. */
  readonly price: number;
}

export interface Sizing<Tried extends Trial> {
  readonly types: readonly ServerType[];
  /** A proven relaxation, and a guide at some factor on the traffic. */
  readonly failed: Separator;
  guide(fleet: Fleet, factor: number): Cut[];
  /** Whether a fleet can do whatever a part of it can. */
  readonly monotone: boolean;
  /** With `prove`, a miss is worth the work of a proof. */
  attempt(fleet: Fleet, prove: boolean): Promise<Tried>;
}

/** Factors on the traffic, for ever more generous fleets. */
const MARGINS = [1, 1.006, 1.02, 1.06, 1.15, 1.35, 1.8, 3, 8, 30];
/** Fleets this close in cost are not told apart by bisection. */
const CLOSE = 0.003;

export class FleetSearch<Tried extends Trial> {
  readonly tried = new Map<string, { readonly fleet: Fleet; readonly cost: number; readonly trial: Tried }>();
  /** No cheaper fleet meets the target. It is infinite if none does. */
  bound = 0;
  private readonly cuts: Cut[] = [];
  private readonly proved = new Set<string>();
  private budget: number;

  constructor(
    private readonly sizing: Sizing<Tried>,
    effort: number,
    private readonly run: Run,
  ) {
    this.budget = 100 * effort;
  }

  /** The cheapest fleet known to meet the target, and of those the one with fewest servers. */
  get best(): { readonly fleet: Fleet; readonly cost: number; readonly trial: Tried } | undefined {
    const met = [...this.tried.values()].filter(({ trial }) => trial.verdict === "met");
    return met.sort((a, b) => a.cost - b.cost || sum(a.fleet) - sum(b.fleet))[0];
  }

  /** The largest fleet must pass the relaxation. It may be run again after `reject`, and repeats no trial. */
  async search(): Promise<void> {
    const { types, failed } = this.sizing;
    const { fleet, bound } = await cheapestPassing(types, failed, this.cuts);
    this.bound = Math.max(this.bound, bound);
    await this.followGuide(fleet);
    await this.improve();
  }

  /** For a fleet whose design missed the target in the end. */
  reject(fleet: Fleet): void {
    const known = this.tried.get(fleet.join());
    if (known) this.tried.set(fleet.join(), { ...known, trial: { ...known.trial, verdict: "missed" } });
    this.proved.add(fleet.join());
  }

  async attempt(fleet: Fleet, prove = false): Promise<Tried> {
    const [key, known] = [fleet.join(), this.tried.get(fleet.join())?.trial];
    if (known && (known.verdict !== "missed" || !prove || this.proved.has(key))) return known;
    this.run.options.onProgress?.("Trying fleets", this.tried.size / (this.tried.size + 8));
    const trial = await this.sizing.attempt(fleet, prove);
    if (prove) this.proved.add(key);
    this.tried.set(key, { fleet, cost: costOf(this.sizing.types, fleet), trial });
    return trial;
  }

  private async fleetAt(factor: number): Promise<Fleet> {
    const { types, failed, guide } = this.sizing;
    const both: Separator = (fleet) => [...guide(fleet, factor), ...failed(fleet)];
    if (both(largestFleet(types)).length > 0) return largestFleet(types);
    const { fleet } = await cheapestPassing(types, both, [...this.cuts]);
    const even = evenedOut(types, fleet);
    return both(even).length === 0 ? even : fleet;
  }

  /** Raises the factor until a fleet meets the target, and then bisects. After a stop it hurries to any that does. */
  private async followGuide(cheapest: Fleet): Promise<void> {
    const { types, failed } = this.sizing;
    const meets = async (fleet: Fleet): Promise<boolean> => (await this.attempt(fleet)).verdict === "met";
    let low = cheapest;
    for (const factor of MARGINS) {
      if (this.run.stopped() && factor !== 1.15 && factor !== 1.8) continue;
      const fleet = await this.fleetAt(factor);
      if (await meets(fleet)) break;
      low = fleet;
    }
    if (!this.best) await meets(largestFleet(types));
    for (let best = this.best; best && !this.run.stopped(); best = this.best) {
      const fleet = evenedOut(types, halfway(low, best.fleet));
      const [lowCost, cost] = [costOf(types, low), costOf(types, fleet)];
      if (cost <= lowCost || cost >= best.cost || best.cost <= lowCost * (1 + CLOSE)) break;
      if (failed(fleet).length > 0 || !(await meets(fleet))) low = fleet;
    }
  }

  /** Tries cheaper fleets while the budget lasts: all that the relaxation leaves, if they are few, and else some. */
  private async improve(): Promise<void> {
    const { types, failed, monotone } = this.sizing;
    for (;;) {
      const cost = this.best?.cost ?? Number.POSITIVE_INFINITY;
      if (cost <= this.bound * (1 + 1e-9) || (monotone && this.isCoveredBy(largestFleet(types), "refuted", true))) {
        this.bound = cost;
        return;
      }
      const all = listCheaper(types, failed, this.cuts, cost);
      const open = (list: readonly Fleet[]): Fleet[] =>
        list.filter((one) => !this.isCoveredBy(one, "refuted", monotone));
      for (const fleet of open(all ? this.dearestFirst(all) : this.shortcuts())) {
        if (this.budget <= 0 || this.run.stopped()) break;
        const settled = this.isCoveredBy(fleet, "refuted", monotone) || (monotone && this.isBelowMiss(fleet));
        if (settled || this.proved.has(fleet.join()) || (!all && this.tried.has(fleet.join()))) continue;
        const { verdict, price } = await this.attempt(fleet, all !== undefined);
        this.budget -= price;
        if (verdict === "met") break;
      }
      if ((this.best?.cost ?? Number.POSITIVE_INFINITY) < cost) continue;
      if (all) this.bound = Math.max(this.bound, smallest([cost, ...open(all).map((one) => costOf(types, one))]));
      return;
    }
  }

  private isCoveredBy(fleet: Fleet, verdict: Trial["verdict"], byLarger: boolean): boolean {
    if (this.tried.get(fleet.join())?.trial.verdict === verdict) return true;
    return (
      byLarger && [...this.tried.values()].some((one) => one.trial.verdict === verdict && isWithin(fleet, one.fleet))
    );
  }

  /** A part of a fleet that has missed is not worth a trial, unless it is cheap to prove. */
  private isBelowMiss(fleet: Fleet): boolean {
    return [...this.tried.values()].some(
      (one) =>
        one.trial.verdict === "missed" &&
        one.trial.price > 5 &&
        sum(fleet) < sum(one.fleet) &&
        isWithin(fleet, one.fleet),
    );
  }

  /** Each success then gains a little, and each refutation covers most. Of equal cost, even ones go first. */
  private dearestFirst(fleets: readonly Fleet[]): Fleet[] {
    const { types } = this.sizing;
    const unevenness = (fleet: Fleet): number =>
      sum(evenedOut(types, fleet).map((count, t) => Math.abs(count - fleet[t])));
    return fleets
      .map((fleet) => ({ fleet, cost: costOf(types, fleet), uneven: unevenness(fleet) }))
      .sort((a, b) => a.uneven - b.uneven || b.cost - a.cost)
      .map(({ fleet }) => fleet);
  }

  /** Fleets of one model that cost just less than the best, and the best less one server or with one swapped. */
  private shortcuts(): Fleet[] {
    const { types, failed } = this.sizing;
    const { best } = this;
    if (!best) return [];
    const least = types.map(({ min }) => min);
    const models = twinsOf(types);
    const changed = (from: Fleet, t: number, by: number): Fleet => from.with(t, from[t] + by);
    const pure = models.map(([t, ...twins]) => {
      const room = sum([t, ...twins].map((u) => types[u].max - types[u].min));
      return changed(least, t, Math.min(room, Math.ceil((best.cost - costOf(types, least)) / types[t].cost) - 1 || 0));
    });
    const fewer = models.flatMap((twins) => {
      const t = twins.findLast((u) => best.fleet[u] > types[u].min);
      return t === undefined ? [] : [changed(best.fleet, t, -1)];
    });
    const swapped = fewer.flatMap((fleet) =>
      models.flatMap((twins) =>
        twins
          .filter((t) => fleet[t] < types[t].max)
          .slice(0, 1)
          .map((t) => changed(fleet, t, 1)),
      ),
    );
    return [...pure, ...fewer, ...swapped]
      .map((fleet) => evenedOut(types, fleet))
      .filter((fleet) => costOf(types, fleet) < best.cost && failed(fleet).length === 0);
  }
}
