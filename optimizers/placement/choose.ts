// From the best design found to the one that is worth its moves, checked and evaluated afresh.
import { isAnalytic } from "../../src/policies/index.js";
import type { Run } from "../run-control.js";
import { assess, noiseBetween, rankingAccuracy } from "./assess.js";
import { type FocusedSearch, rankProfiles } from "./focus.js";
import type { Score } from "./goals/goal.js";
import { costOfMoving, type Expense, inListedOrder } from "./migration/moves.js";
import { withoutNeedlessMoves } from "./migration/needless-moves.js";
import { relabelled } from "./migration/relabel.js";
import type { Economy, Thrift } from "./migration/thrift.js";
import { hasCurrent, isLarge, type Placement } from "./problem.js";
import { brokenRules, describeBreaches } from "./rules/check.js";
import { type Contender, saveMoves } from "./tasks.js";

/** The evaluation to report for a placement, with its value of the goal. */
export type Judge<Evaluation> = (placement: Placement) => Promise<{ score: Score; evaluation: Evaluation }>;

export interface Chosen<Evaluation> {
  readonly placement: Placement;
  readonly score: Score;
  readonly evaluation: Evaluation;
  readonly baselines: readonly Contender[];
  readonly tolerance: number;
  /** The best design found, which is the one chosen unless the tolerance let a cheaper one do. */
  readonly best: { readonly placement: Placement; readonly score: Score; readonly expense: Expense };
}

const DEFAULT_TOLERANCE = 0.02;
/** A difference this small is rounding. */
const TIE = 1e-11;

/** With `keep`, the design was picked for more than its objective, so it may only be relabelled. */
export async function choose<Evaluation>(
  search: FocusedSearch,
  found: Placement,
  given: number | undefined,
  judge: Judge<Evaluation>,
  run: Run,
  keep = false,
): Promise<Chosen<Evaluation>> {
  const { finder, finding } = search;
  const { space, problem } = finder;
  const moving = hasCurrent(problem);
  const settled = space.hasMoveBudget || (finding.proof !== undefined && isAnalytic(problem.policy));
  const tolerance = moving ? (given ?? (settled ? 0 : DEFAULT_TOLERANCE)) : 0;
  const tidied = (): Placement => (keep ? relabelled(space, found).sets : withoutNeedlessMoves(space, found));
  // Tidying a large design takes seconds, which are wasted if a cheaper one takes its place.
  let best = moving && !isLarge(problem) ? tidied() : found;
  // A search that was stopped has kept to designs near today's.
  const isUntidy = moving && isLarge(problem) && !run.stopped();
  let [bestScore, thrifty]: [Score | undefined, Economy | undefined] = [finding.score, undefined];
  if (tolerance > 0) {
    bestScore ??= assess(problem, best, rankingAccuracy(run.seed, best, run.stoppedEarly !== undefined));
    thrifty = await cheapestWithin(search, { placement: best, score: bestScore }, tolerance, run);
  }

  if (isUntidy && !thrifty) best = tidied();

  const verdictOn = async (
    placement: Placement,
  ): Promise<{ placement: Placement; score: Score; evaluation: Evaluation }> => {
    const listed = inListedOrder(space, placement);
    const broken = brokenRules(problem, listed);
    if (broken.length > 0) throw new Error(`The search's design breaks a rule: ${describeBreaches(broken)}.`);
    return { placement: listed, ...(await judge(listed)) };
  };
  let chosen = await verdictOn(thrifty?.placement ?? best);
  const isChosen = (placement: Placement): boolean =>
    placement.every(
      (set, j) =>
        set.length === chosen.placement[j].length &&
        set.every((k, i) =>
          space.ordered && i === 0 ? k === chosen.placement[j][0] : chosen.placement[j].includes(k),
        ),
    );
  // A valid baseline that now seems better than the best gets the same test, and may win.
  const baselines: Contender[] = [];
  for (const contender of finding.baselines) {
    let { score } = contender;
    const share = (one: Score): number =>
      (one.value ?? Number.POSITIVE_INFINITY) / (chosen.score.value ?? Number.POSITIVE_INFINITY);
    if (contender.broken.length === 0 && isChosen(contender.placement)) score = chosen.score;
    else if (contender.broken.length === 0 && !thrifty && !keep && share(score) < 1) {
      const rival = share(score) < 1 - TIE && !finding.proof ? await verdictOn(contender.placement) : undefined;
      score = rival?.score ?? (share(score) >= 1 - TIE ? chosen.score : score);
      if (rival && share(score) < 1) chosen = rival;
    }
    baselines.push({ ...contender, score });
  }
  if (!thrifty || !bestScore || (chosen.score.value ?? 0) <= (bestScore.value ?? 0) * (1 + TIE))
    [best, bestScore] = [chosen.placement, chosen.score];
  // Two samples can disagree by a hair on which of two designs is the better.
  for (const { placement, score, broken } of thrifty ? baselines : []) {
    if (broken.length === 0 && score.value !== null && score.value < (bestScore.value ?? 0))
      [best, bestScore] = [placement, score];
  }
  return {
    ...chosen,
    baselines,
    tolerance,
    best: { placement: best, score: bestScore, expense: costOfMoving(space, best) },
  };
}

/** Undefined if the best is itself the cheapest that was found. */
async function cheapestWithin(
  { finder, finding, active }: FocusedSearch,
  best: Economy,
  tolerance: number,
  run: Run,
): Promise<Economy | undefined> {
  const { space, problem } = finder;
  const bestValue = best.score.value ?? 0;
  const limit = bestValue * (1 + tolerance);
  const current = finding.baselines.find(({ entry }) => entry === "current");
  // A gain that an estimate cannot tell from the tolerance is no reason to move.
  if (
    current?.broken.length === 0 &&
    (current.score.value ?? Number.POSITIVE_INFINITY) <= limit + noiseBetween(current.score, best.score)
  )
    return current;

  const placed = current?.placement.every((set) => set.length > 0) && active.length < problem.demands.length;
  const binding = [
    ...new Set([...active, ...(placed && current ? rankProfiles(problem, current.placement).order.slice(0, 4) : [])]),
  ];
  const wanted: Record<Thrift["from"], boolean> = run.stopped()
    ? {
        current: current?.broken.length !== 0,
        order: false,
        best: !isLarge(problem) || (space.share !== undefined && current?.broken.length === 0),
      }
    : { current: true, order: space.ordered, best: !isLarge(problem) };
  const starts = (["current", "order", "best"] as const).filter((from) => wanted[from]);
  const thrifts = starts.map((from) => ({ from, best: best.placement, bestValue, limit, active: binding }));
  const save = (some: readonly Thrift[]): Promise<(Economy | undefined)[]> =>
    finder.each("Saving moves", saveMoves, some, finder.plan.quick);
  // What changes of primary achieve with only the forced moves, further moves cannot make cheaper.
  const free = isLarge(problem) ? thrifts.filter(({ from }) => from === "order") : [];
  const found = free.length > 0 ? await save(free) : [];
  if (!found[0]) found.push(...(await save(thrifts.filter((one) => !free.includes(one)))));
  const [cheapest] = [best, ...found.filter((one) => one !== undefined)]
    .map((one) => ({ one, ...costOfMoving(space, one.placement) }))
    .sort(
      (a, b) =>
        (Math.abs(a.movedSize - b.movedSize) > 1e-9 * b.movedSize ? a.movedSize - b.movedSize : 0) ||
        a.moves - b.moves ||
        a.flips - b.flips,
    );
  return cheapest.one === best ? undefined : cheapest.one;
}
