// The placement search as a whole: find a design, tidy it, check it, evaluate it afresh and say what is proven.
import { findBottleneck } from "../../src/pools/bottleneck.js";
import type { Baseline, SearchResult } from "../result.js";
import type { Run } from "../run-control.js";
import { assessOverall, type Score } from "./assess.js";
import { BASELINES } from "./baselines.js";
import { brokenRules } from "./check.js";
import type { Conflict } from "./conflicts.js";
import { DesignFinder, type Finding } from "./find-design.js";
import { lowerBound, uniformSampling, unlessTooLarge } from "./lower-bound.js";
import { orderByGain } from "./move-order.js";
import { movesTo, orderForStorage, prefixesOf, type Step } from "./moves.js";
import { withoutNeedlessMoves } from "./needless-moves.js";
import { reasonFor, searchNotes } from "./notes.js";
import { hasCurrent, type Placement, type PlacementProblem, poolOf } from "./problem.js";
import { Rules } from "./rules.js";
import { type Contender, scorePrefix } from "./tasks.js";

export interface PlacementOptions<Evaluation> {
  /** Multiplies the work of every stage. */
  readonly effort: number;
  /** Whether to score the states on the way to the design. */
  readonly curves: boolean;
  /** The evaluation to report, with its value of the goal. */
  evaluate(placement: Placement): Promise<Judged<Evaluation>>;
}

export interface Judged<Evaluation> {
  readonly score: Score;
  readonly evaluation: Evaluation;
}

export interface PlacementBaseline extends Baseline {
  /** Whether it is stable and keeps every rule. */
  readonly valid: boolean;
}

/** What a placement search gives beyond the shape that all searches share. */
export interface PlacementExtras {
  readonly baselines: readonly PlacementBaseline[];
  /** With no design: the rules that cannot hold together, each with a mend. */
  readonly conflicts: readonly Conflict[];
  /** The cap on the bottleneck's load, where one applies. */
  readonly maxBottleneckLoad?: number;
  /** Whether a short search without that cap found a better design. */
  readonly capBinds?: boolean;
  /** On equal servers, the objective if every job drew its servers afresh: a reference, not a bound. */
  readonly uniformSampling?: Score;
  /** The objective after the first so many moves. */
  readonly moveCurve?: readonly (Score & { readonly moves: number })[];
}

export interface PlacementSearch<Evaluation> {
  readonly result: SearchResult<{ placement: Placement; steps: readonly Step[] }, Evaluation> & PlacementExtras;
  /** The baseline to hold the design against: the best stable one, and a valid one if possible. */
  readonly rival?: { readonly name: string; readonly placement: Placement };
}

export async function searchPlacement<Evaluation>(
  given: PlacementProblem,
  options: PlacementOptions<Evaluation>,
  run: Run,
): Promise<PlacementSearch<Evaluation>> {
  const { rules, finding, finder } = await findUnderCap(given, options.effort, run);
  const { problem } = rules;
  const cap = problem.maxBottleneckLoad < 1 && { maxBottleneckLoad: problem.maxBottleneckLoad };
  const contenders = Object.keys(BASELINES).flatMap((name) => finding.baselines.filter(({ entry }) => entry === name));
  if (!finding.placement) {
    const result = {
      ...{ status: finding.proof ? ("infeasible" as const) : ("none-found" as const), reason: reasonFor(finding, run) },
      ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
      ...{ objective: { name: problem.goal.name, value: null, bound: null }, design: null, evaluation: null },
      ...{ baselines: contenders.map(toBaseline), notes: [], conflicts: finding.conflicts, ...cap },
    };
    return { result };
  }

  const tidied = hasCurrent(problem) ? withoutNeedlessMoves(rules, finding.placement) : finding.placement;
  const { placement, score, evaluation, baselines } = await confirm(problem, tidied, contenders, options);
  const exact = !score.halfWidth;
  const least = finding.proof && exact ? (score.value ?? 0) : lowerBound(rules, placement);
  const meetsBound = exact && (score.value ?? 0) <= least * (1 + 1e-11);
  const proof = finding.proof ?? (meetsBound ? "a lower bound that it meets" : undefined);
  const moves = movesTo(rules, placement);
  const steps = orderForStorage(rules, hasCurrent(problem) ? orderByGain(problem, moves) : moves);
  const moveCurve =
    options.curves &&
    hasCurrent(problem) &&
    moves.length > 0 &&
    (await scoreSteps(finder, rules, steps, score, baselines));
  const uniform = uniformReference(rules, placement, run.seed);
  const result = {
    ...{
      status: proof ? ("optimal" as const) : ("best-found" as const),
      reason: reasonFor({ ...finding, proof }, run, finder.plan),
    },
    ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
    objective: { name: problem.goal.name, ...score, bound: meetsBound ? score.value : least },
    ...{ design: { placement, steps }, evaluation, baselines: baselines.map(toBaseline) },
    ...{ notes: searchNotes(rules, finder.plan, steps, proof), conflicts: [] },
    ...(cap && { ...cap, capBinds: await capBinds(problem, placement, score, options.effort, run) }),
    ...(uniform && { uniformSampling: uniform }),
    ...(moveCurve && { moveCurve }),
  };
  return { result, rival: rivalOf(baselines) };
}

/** α_q alone would overload the fastest servers, so by default its load is capped halfway between the least and 1. */
async function findUnderCap(
  given: PlacementProblem,
  effort: number,
  run: Run,
): Promise<{ rules: Rules; finder: DesignFinder; finding: Finding }> {
  if (given.goal.name !== "alpha" || given.maxBottleneckLoad < 1) {
    const rules = new Rules(given);
    const finder = new DesignFinder(rules, effort, run);
    return { rules, finder, finding: await finder.find() };
  }
  const even = await findUnderCap({ ...given, goal: { name: "bottleneck-load" } }, effort / 4, run);
  const { placement } = even.finding;
  if (!placement) return { ...even, rules: new Rules(given), finding: { ...even.finding, baselines: [] } };
  const rules = new Rules({ ...given, maxBottleneckLoad: (1 + findBottleneck(poolOf(given, placement)).load) / 2 });
  const finder = new DesignFinder(rules, effort, run);
  return { rules, finder, finding: await finder.find(placement) };
}

/** Placements are discrete, so a cap can bind on a design that stays well under it. */
async function capBinds(
  problem: PlacementProblem,
  design: Placement,
  score: Score,
  effort: number,
  run: Run,
): Promise<boolean> {
  const finder = new DesignFinder(new Rules({ ...problem, maxBottleneckLoad: 1 }), effort / 4, run);
  const [free] = await finder.contend([0], design);
  const isOver = free && findBottleneck(poolOf(problem, free.placement)).load > problem.maxBottleneckLoad * (1 + 1e-11);
  return isOver === true && (free.score.value ?? 0) < (score.value ?? 0) * (1 - 1e-9);
}

/** Checks the design and evaluates it afresh. Sampling noise may then favour a valid baseline, which gets the same test. */
async function confirm<Evaluation>(
  problem: PlacementProblem,
  design: Placement,
  contenders: readonly Contender[],
  { evaluate }: PlacementOptions<Evaluation>,
): Promise<Judged<Evaluation> & { placement: Placement; baselines: Contender[] }> {
  const broken = brokenRules(problem, design);
  if (broken.length > 0) throw new Error(`The search's design breaks a rule: ${broken.join("; ")}.`);
  const sorted = (placement: Placement): Placement => placement.map((set) => set.toSorted((a, b) => a - b));
  let best = { placement: sorted(design), ...(await evaluate(sorted(design))) };
  const baselines: Contender[] = [];
  for (const contender of contenders) {
    const placement = contender.broken.length === 0 ? sorted(contender.placement) : undefined;
    const isDesign = placement?.every((set, job) => `${set}` === `${best.placement[job]}`);
    if (isDesign || !placement || !((contender.score.value ?? 0) < (best.score.value ?? 0))) {
      baselines.push(isDesign ? { ...contender, score: best.score } : contender);
      continue;
    }
    const rival = { placement, ...(await evaluate(placement)) };
    const ratio = (rival.score.value ?? 0) / (best.score.value ?? 0);
    if (ratio < 1 - 1e-11) best = rival;
    // A difference of rounding is a tie.
    baselines.push({ ...contender, score: ratio < 1 ? best.score : rival.score });
  }
  return { ...best, baselines };
}

function toBaseline({ entry, score, broken, placement }: Contender): PlacementBaseline {
  const unplaced = placement.some((set) => set.length === 0);
  const note = unplaced ? "leaves some jobs with no server" : broken.length > 0 && `breaks ${broken.join("; ")}`;
  return { name: `${entry}`, ...score, valid: broken.length === 0, ...(note && { note }) };
}

function rivalOf(baselines: readonly Contender[]): PlacementSearch<unknown>["rival"] {
  const stable = baselines.filter(({ score }) => score.value !== null);
  const [best] = stable.sort(
    (a, b) => Math.sign(a.broken.length) - Math.sign(b.broken.length) || (a.score.value ?? 0) - (b.score.value ?? 0),
  );
  return best && { name: `${best.entry}`, placement: best.placement };
}

function uniformReference(rules: Rules, design: Placement, seed: number): Score | undefined {
  const { problem, rates, open } = rules;
  if (problem.goal.name === "max-response-time" || rates.some((rate) => rate !== rates[0])) return undefined;
  // α is in units that count drained servers too, which are alike here.
  const pool = uniformSampling(
    rules,
    design.map((set) => set.length),
    rates[open[0]],
  );
  return unlessTooLarge(() => assessOverall(problem, pool, { seed }));
}

async function scoreSteps(
  finder: DesignFinder,
  { problem }: Rules,
  steps: readonly Step[],
  last: Score,
  [current]: readonly Contender[],
): Promise<PlacementExtras["moveCurve"]> {
  const prefixes = prefixesOf(problem, steps, problem.jobs.length > 20_000 ? 4 : problem.servers.length > 16 ? 10 : 40);
  const scores = await finder.each("Scoring moves", scorePrefix, prefixes, problem.servers.length <= 16);
  const between = prefixes.map(({ moves }, i) => ({ moves, ...scores[i] }));
  return [{ moves: 0, ...current.score }, ...between, { moves: steps.filter(({ to }) => to >= 0).length, ...last }];
}
