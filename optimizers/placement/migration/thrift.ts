// Among the designs whose objective is within a limit, the search for one that copies little data.
import type { TaskControl } from "../../../src/control.js";
import { Random } from "../../../src/numeric/random.js";
import { assess, rankingAccuracy } from "../assess.js";
import { guarded } from "../costs/combined-costs.js";
import type { Score } from "../goals/goal.js";
import { TRIES_PER_VISIT } from "../local/anneal.js";
import type { Cost, Gauge } from "../local/cost.js";
import { Layout } from "../local/layout.js";
import { Restart } from "../local/restart.js";
import { modelOf } from "../models/index.js";
import { isLarge, type Placement, type PlacementProblem } from "../problem.js";
import { brokenRules } from "../rules/check.js";
import { spaceOf } from "../space.js";
import { burdenOf, costOfMoving } from "./moves.js";
import { takeBack } from "./needless-moves.js";

export interface Thrift {
  readonly best: Placement;
  readonly bestValue: number;
  /** The greatest objective that will do. */
  readonly limit: number;
  /** Where to start: from today's placement, the same with changes of first server only, or from the best. */
  readonly from: "current" | "order" | "best";
  /** The profiles to search on. All are checked. */
  readonly active: readonly number[];
}

export interface Economy {
  readonly placement: Placement;
  readonly score: Score;
}

const [LEAST_STEPS, MOST_STEPS, MOST_WORK] = [2000, 1.5e6, 2e9];
/** How often, at least, a gauge that drifts is read afresh in a run. In a large problem each reading takes a second or so. */
const READINGS = { least: 40, large: 16 };

/** Undefined if it finds no valid design within the limit. */
export function economize(
  whole: PlacementProblem,
  thrift: Thrift,
  effort: number,
  seed: number,
  control: TaskControl,
): Economy | undefined {
  const { best, bestValue, limit, from, active } = thrift;
  const focused =
    active.length < whole.demands.length ? { ...whole, demands: active.map((p) => whole.demands[p]) } : whole;
  const problem = modelOf(whole).guide?.(focused, 0) ?? focused;
  const [space, model] = [spaceOf(problem), modelOf(problem)];
  const random = new Random(seed, 5, from.length);
  const first = from === "best" ? best : model.start(space, random, true);
  // Under a fixed split a repair is short, and without it a stopped run would have no plan near today's.
  let heeds = !(isLarge(whole) && space.share);
  const patient: TaskControl = {
    stopped: () => heeds && control.stopped(),
    progress: (part) => control.progress(part),
  };
  const run = new Restart(space, first, model.headroom(space), random, patient);
  const { layout } = run;
  const wanted =
    effort * Math.min(MOST_STEPS, 400 * space.open.length * best.reduce((total, set) => total + set.length, 0));
  const forced = from !== "best" && run.isValid();
  if (!run.repair(control.stopped() && !heeds ? wanted / 4 : wanted, true)) return undefined;
  heeds = true;

  let found: Economy | undefined;
  const judge = (): number => {
    const placement = layout.sets.slice();
    const valid = brokenRules(whole, placement).length === 0;
    const score = valid
      ? assess(whole, placement, rankingAccuracy(seed, placement, control.stopped()))
      : { value: null };
    const value = score.value ?? Number.POSITIVE_INFINITY;
    // After a stop, a large plan that falls short is better than the best design's moving nearly everything.
    const most = isLarge(whole) && control.stopped() ? Number.MAX_VALUE : limit;
    if (value <= most && (!found || burdenOf(space, layout) < costOfMoving(space, found.placement).burden))
      found = { placement, score };
    return value;
  };
  const startValue = from === "best" ? bestValue : judge();
  // Moves that the rules force cannot be saved.
  if ((forced && found) || (from !== "best" && control.stopped())) return found;

  const gaugeOn = (on: Layout): ReturnType<typeof model.gauge> => {
    const made = model.gauge(on, Math.max(LEAST_STEPS, wanted / 20), true);
    const risky = space.losses.length > 0 || space.loadCap < 0.999 || layout.sets.length <= 200;
    return made.guarded || !risky ? made : { ...made, gauge: guarded(made.gauge, run.headroom.guard(on)) };
  };
  let { gauge, work, exact, drifts } = gaugeOn(layout);
  const isTrue = problem === whole && exact;
  const steps = Math.max(
    LEAST_STEPS,
    Math.min(wanted * (isTrue && isLarge(whole) ? 0.5 : 1), (effort * MOST_WORK) / work / (isTrue ? 1 : 2)),
  );
  // Where the gauge only stands in for the objective, a line through two designs that both know turns one into the other.
  const known: [gauge: number, value: number][] = [[gauge.value(), startValue]];
  if (!isTrue && from !== "best" && (drifts || !isLarge(whole)) && run.headroom.holds(new Layout(space, best)))
    known.push([gaugeOn(new Layout(space, best)).gauge.value(), bestValue]);
  const goal = limit - 0.15 * (limit - bestValue);
  // After a stop there is no annealing, but the changes that the limit does not need are still taken back.
  const rounds = isTrue ? 1 : isLarge(whole) ? 2 : 4;
  // With nothing found all the moves of the best would be made, which is worth some more rounds.
  const spare = isTrue || isLarge(whole) ? 0 : 2;
  for (let round = 0; round < rounds + (found ? 0 : spare) && (round === 0 || !control.stopped()); round++) {
    const aim = isTrue ? limit * (1 - 1e-10) : aimFor(goal, known);
    const reread = drifts ? () => gaugeOn(layout).gauge.value() : undefined;
    const cost = new ThriftCost(layout, gauge, aim, steps, from === "order", reread);
    run.anneal(cost, {
      steps,
      scale: 1,
      hot: 0.25,
      cold: 0.002,
      moveCost: 1,
      revisit: true,
      keepLeast: () => cost.burdenIfWithin(),
    });
    gauge = gaugeOn(layout).gauge;
    if (gauge.value() <= aim) takeBack(layout, gauge, aim);
    const value = judge();
    if (value <= limit && (value > (bestValue + limit) / 2 || burdenOf(space, layout) === 0)) break;
    known.unshift([gauge.value(), value]);
  }
  return found;
}

/** The gauge's value at which the objective should be `goal`, from the latest pairs of the two. */
function aimFor(goal: number, known: readonly (readonly [gauge: number, value: number])[]): number {
  const [[gauge, value]] = known;
  if (!Number.isFinite(value)) return 0.97 * gauge;
  // A line through two pairs on one side may aim below all that the gauge can reach, which moves everything.
  const byGauge = known.filter((pair) => Number.isFinite(pair[1])).sort((a, b) => a[0] - b[0]);
  const first = byGauge.findIndex((pair) => pair[1] > goal);
  if (first > 0) {
    const [below, above] = [byGauge[first - 1], byGauge[first]];
    return below[0] + ((goal - below[1]) * (above[0] - below[0])) / (above[1] - below[1]);
  }
  const apart = known.filter((other) => Number.isFinite(other[1]) && Math.abs(other[1] - value) > 0.005 * value);
  const slopes = apart.map((other) => (other[0] - gauge) / (other[1] - value)).filter((slope) => slope > 0);
  return gauge + (goal - value) * (slopes[0] ?? gauge / value);
}

/**
 * The objective at a price in data moved, which the annealing adds. The price rises while the objective is above its
 * aim and falls while it is below, so the moves that gain most for their size come first, and go last.
 */
class ThriftCost implements Cost {
  private price: number;
  private readonly leastPrice: number;
  private readonly pace: number;
  /** The value less the level when both were last known, and the commits since. */
  private offset = 0;
  private stale = 0;
  private readonly patience: number;
  private least = Number.POSITIVE_INFINITY;
  private readonly mostMoves: number;
  /** The visits between two dear readings, and those left until the next. */
  private readonly interval: number;
  private wait = 0;

  /** `reread` gives the value of a gauge that drifts, which would else seem within its aim long before it is. */
  constructor(
    private readonly layout: Layout,
    private readonly gauge: Gauge,
    private readonly aim: number,
    steps: number,
    orderOnly: boolean,
    private readonly reread?: () => number,
  ) {
    const readings = isLarge(layout.space.problem) ? READINGS.large : READINGS.least;
    this.interval = reread ? Math.min(layout.sets.length, steps / TRIES_PER_VISIT / readings) : 0;
    this.refresh();
    // At first a move of typical size must bring a good part of all that is lacking.
    this.leastPrice = 0.2 / Math.max(gauge.value() - aim, 0.05 * aim);
    this.price = gauge.value() > aim ? this.leastPrice : this.leastPrice * 20 * layout.sets.length;
    this.pace = Math.exp((Math.log(1e3 * layout.sets.length) * TRIES_PER_VISIT) / (0.25 * steps));
    this.patience = Math.floor((layout.held.length * layout.space.traffics.length) / 16);
    this.mostMoves = orderOnly ? layout.moves : Number.POSITIVE_INFINITY;
  }

  private refresh(): void {
    if (this.wait > 0) return;
    this.offset = (this.reread?.() ?? this.gauge.value()) - this.gauge.level;
    [this.stale, this.wait] = [0, this.interval];
  }

  private get seemsWithin(): boolean {
    return this.gauge.level + this.offset <= this.aim;
  }

  visit(job: number): void {
    this.gauge.visit?.(job);
    this.wait--;
    // With a gauge that drifts, half of the readings are left for the layouts that may be the cheapest yet.
    if (this.stale > this.patience && this.wait <= -this.interval) this.refresh();
    this.price = this.seemsWithin
      ? Math.max(this.leastPrice, this.price / this.pace)
      : Math.min(1e12 * this.leastPrice, this.price * this.pace);
  }

  delta(threshold: number): number {
    return this.layout.moves > this.mostMoves
      ? Number.POSITIVE_INFINITY
      : this.price * this.gauge.delta(threshold / this.price);
  }

  commit(): void {
    this.gauge.commit();
    this.stale++;
  }

  retune(): void {
    this.gauge.retune?.();
    this.refresh();
  }

  audit(): readonly [number, number] {
    return this.gauge.audit?.() ?? [0, 0];
  }

  /** Infinite unless this is the least so far with the objective within its aim. */
  burdenIfWithin(): number {
    const burden = burdenOf(this.layout.space, this.layout);
    if (burden >= this.least - 1e-9 || this.wait > 0 || !(this.seemsWithin || this.patience < 4))
      return Number.POSITIVE_INFINITY;
    this.refresh();
    if (!this.seemsWithin) return Number.POSITIVE_INFINITY;
    this.least = burden;
    return burden;
  }
}
