import type { TaskControl } from "../../src/control.js";
import { InputError } from "../../src/errors.js";
import { smallest } from "../../src/numeric/arrays.js";
import { findRoot } from "../../src/numeric/root.js";
import { prepareNetwork, type TreeSystem } from "../../src/polymatroids/network.js";
import { countStates } from "../../src/polymatroids/states.js";
import { measure, type StableMetrics, workOf } from "../../src/polymatroids/system.js";
import { carryDownstream, type Network } from "../../src/polymatroids/tree.js";
import { isStableLoad } from "../../src/stability.js";
import { runTasks } from "../parallel.js";
import type { Status } from "../result.js";
import type { Run } from "../run-control.js";
import { findObstacles, type Obstacle } from "./obstacle.js";
import { missesThroughout, type Trial } from "./rule-out.js";

export interface SizingProblem {
  readonly network: Network;
  readonly link: number;
  /** The throughput that every class must get. */
  readonly target: number;
}

export interface Sizing {
  readonly status: Status;
  readonly capacity: number | null;
  /** It is proven that no capacity below this will do. Null when none will. */
  readonly bound: number | null;
  /** With no capacity: what stands in the way. */
  readonly obstacle: Obstacle | null;
  /** With no capacity: the trial that came nearest. Null when the obstacle settles it without one. */
  readonly nearest: { readonly capacity: number; readonly throughput: number } | null;
}

/** `optimal` means that no capacity lower by more than this share will do. */
export const PROVEN_WITHIN = 1e-6;
const ROOT_TOLERANCE = 1e-11;
/** A throughput this close to the target may miss it through rounding alone. */
const ROUNDING = 1e-13;
/** Capacity stays this share above the link's traffic, at which it would be unstable. */
const LEAST_SPARE = 1e-9;
/** A capacity this many times what the link needs is as good as none. */
const UNLIMITED = 1e15;
/** What a proof may take: trials, and states times classes over them. */
const PROOF_BUDGET = { trials: 300, work: 3e8 };
/** With fewer states than this, a search ends before a thread could start. */
const QUICK_STATES = 50_000;

export function withCapacity<Given extends Network>(network: Given, link: number, capacity: number): Given {
  return { ...network, links: network.links.with(link, { ...network.links[link], capacity }) };
}

/** Where the least capacity must lie. */
interface Span {
  readonly traffic: number;
  /** Below this, what the others leave a user of the link is under the target. */
  readonly low: number;
  /** From here on, the link holds nobody back. */
  readonly high: number;
  /** True when no link upstream can fill. More capacity then never lowers a throughput. */
  readonly monotone: boolean;
  readonly unlimited: TreeSystem;
}

function findSpan({ network, link, target }: SizingProblem): Span {
  const { order, linkTraffic, links, classes } = prepareNetwork(network);
  const below = carryDownstream(network, order, false, (above, other) => above || other === link);
  const lightest = smallest(classes.filter((users) => below[users.link]).map((users) => users.traffic));
  if (lightest === Infinity) {
    throw new InputError("No class crosses this link.", "Name a link that carries users.", ["optimize", "link"]);
  }
  const traffic = linkTraffic[link];
  const low = Math.max((traffic - lightest + target) * (1 + ROUNDING), traffic * (1 + LEAST_SPARE));
  const unlimited = prepareNetwork(withCapacity(network, link, UNLIMITED * low));
  let [high, monotone] = [Math.min(UNLIMITED * low, unlimited.demands[link]), true];
  for (let above = links[link].parent; above !== undefined; above = links[above].parent) {
    high = Math.min(high, links[above].capacity);
    monotone &&= !unlimited.constrains[above];
  }
  return { traffic, low, high: Math.max(low, high), monotone, unlimited };
}

/** Tries capacities, and keeps the least that meets the target and the failure that came nearest. */
class Trials {
  best: Trial | null = null;
  nearest: Trial | null = null;
  count = 0;
  work = 0;

  constructor(
    private readonly problem: SizingProblem,
    private readonly span: Span,
    readonly control: TaskControl,
  ) {}

  at(capacity: number): Trial {
    const { network, link, target } = this.problem;
    const system = prepareNetwork(withCapacity(network, link, capacity));
    const { logEmptyProbability, classes } = measure(system) as StableMetrics;
    const margins = Float64Array.from(system.classes, ({ traffic }, k) =>
      traffic < target ? Math.log1p(-traffic / classes[k].throughput) - Math.log1p(-traffic / target) : 0,
    );
    const throughput = smallest(classes.map((each) => each.throughput));
    const slowest = classes.findIndex((each) => each.throughput === throughput);
    const trial = { capacity, logNormalizer: -logEmptyProbability, throughput, slowest, margins };
    this.count++;
    this.work += workOf(system);
    this.control.progress(this.count / (this.count + 8));
    if (this.meets(trial) && capacity < (this.best?.capacity ?? Infinity)) this.best = trial;
    if (throughput > (this.nearest?.throughput ?? 0)) this.nearest = trial;
    return trial;
  }

  meets({ capacity, throughput }: Trial): boolean {
    return throughput >= this.problem.target * (capacity === this.span.high ? 1 - ROUNDING : 1);
  }

  /** Closes in on where the target is first met, between a trial that misses and one that meets it. */
  narrow(missed: Trial, met: Trial): void {
    const surplus = (capacity: number): number => {
      const known = [missed, met].find((trial) => trial.capacity === capacity);
      if (!known && this.control.stopped()) return 0;
      return Math.max((known ?? this.at(capacity)).throughput / this.problem.target - 1, known === met ? 0 : -1);
    };
    findRoot(surplus, missed.capacity, met.capacity, ROOT_TOLERANCE);
  }
}

/** Tries ever larger capacities until one meets the target. Returns those that missed, in order. */
function climb(trials: Trials, { traffic, low, high }: Span): Trial[] {
  const missed: Trial[] = [];
  for (let capacity = low; missed.length === 0 || !trials.control.stopped(); ) {
    const trial = trials.at(capacity);
    if (trials.meets(trial)) {
      if (missed.length > 0) trials.narrow(missed[missed.length - 1], trial);
      break;
    }
    missed.push(trial);
    if (capacity === high) break;
    const spare = Math.max(capacity - traffic, 1e-3 * traffic) * 2 ** missed.length;
    capacity = Math.min(high, traffic + spare);
  }
  return missed;
}

/**
 * Halves the gaps between the trials that missed, until each gap is ruled out or gives a lower capacity that meets the
 * target. Returns the capacity up to which all are ruled out.
 */
function ruleOut(trials: Trials, { traffic, low }: Span, climbed: readonly Trial[]): number {
  // One trial below the span shows how steeply ln Z falls into the first gap.
  const opening = low > traffic * (1 + 2 * LEAST_SPARE) ? (traffic + low) / 2 : traffic * (1 + LEAST_SPARE / 2);
  let missed = [trials.at(opening), ...climbed];
  const affordable = (): boolean => trials.count < PROOF_BUDGET.trials && trials.work < PROOF_BUDGET.work;
  for (let gap = 1; ; ) {
    const end = trials.best ? trials.best.capacity * (1 - PROVEN_WITHIN / 2) : missed[missed.length - 1].capacity;
    while (gap < missed.length - 1 && missesThroughout(missed, gap)) gap++;
    const left = missed[gap];
    if (left.capacity >= end || !affordable() || trials.control.stopped()) return left.capacity;
    const reached = missed[missed.length - 1].capacity >= end;
    const middle = (): number => traffic + Math.sqrt((left.capacity - traffic) * (missed[gap + 1].capacity - traffic));
    const trial = trials.at(reached ? middle() : end);
    const place = reached ? gap + 1 : missed.length;
    if (!trials.meets(trial)) missed.splice(place, 0, trial);
    else {
      trials.narrow(missed[place - 1], trial);
      missed = missed.slice(0, place);
    }
  }
}

/** The obstacle that settles the matter with no trial: an overload elsewhere, or a ceiling under the target. */
function findDecisiveObstacle(obstacles: readonly Obstacle[], { unlimited }: Span, target: number): Obstacle | null {
  const least = (measureOf: (obstacle: Obstacle) => number): Obstacle =>
    obstacles.reduce((a, b) => (measureOf(b) < measureOf(a) ? b : a));
  if (!isStableLoad(unlimited.load)) return least(({ users, ceiling }) => ceiling - unlimited.classes[users].traffic);
  const lowest = least(({ ceiling }) => ceiling);
  return lowest.ceiling < target * (1 - ROUNDING) ? lowest : null;
}

/** The least capacity of one link that gives every class the target throughput. */
export function sizeLink(problem: SizingProblem, control: TaskControl): Sizing {
  const span = findSpan(problem);
  const obstacles = findObstacles(span.unlimited, problem.link);
  const decisive = findDecisiveObstacle(obstacles, span, problem.target);
  if (decisive) return { status: "infeasible", capacity: null, bound: null, obstacle: decisive, nearest: null };

  const trials = new Trials(problem, span, control);
  const missed = climb(trials, span);
  let bound = missed.at(-1)?.capacity ?? span.low;
  if (!span.monotone && missed.length > 0) bound = ruleOut(trials, span, missed);
  else if (trials.best && !control.stopped()) bound = trials.best.capacity;

  if (trials.best) {
    const { capacity } = trials.best;
    const status = bound >= capacity * (1 - PROVEN_WITHIN) ? "optimal" : "best-found";
    return { status, capacity, bound, obstacle: null, nearest: null };
  }
  const { capacity, throughput, slowest } = trials.nearest ?? missed[0];
  // An access line alone gives its full rate, so it is a shared link that makes this class fall short.
  const obstacle = { ...obstacles[slowest], link: obstacles[slowest].tightestLink };
  const proven = bound >= span.high;
  return {
    status: proven ? "infeasible" : "none-found",
    capacity: null,
    bound: proven ? null : bound,
    obstacle,
    nearest: { capacity, throughput },
  };
}

/** `sizeLink` on a thread of its own where it may take long, so that an interrupt is heard. */
export async function runSizing(problem: SizingProblem, run: Run): Promise<Sizing> {
  const quick = countStates(problem.network.classes.map(({ count }) => count)) < QUICK_STATES;
  const [sizing] = await runTasks({ stage: "Sizing", name: "sizeLink", work: sizeLink, quick }, [problem], run);
  return sizing;
}
