// The placement search as a whole: find a design, tidy it, check it, evaluate it afresh and say what is proven.
import type { Run } from "../run-control.js";
import { unlessTooLarge } from "../within-limits.js";
import { assessOverall, type Score } from "./assess.js";
import { confirm, type Judge } from "./confirm.js";
import type { DesignFinder, Finding } from "./find-design.js";
import { capBinds, findUnderCap } from "./load-cap.js";
import { orderByGain } from "./migration/move-order.js";
import { movesTo, orderForStorage, prefixesOf, type Step } from "./migration/moves.js";
import { withoutNeedlessMoves } from "./migration/needless-moves.js";
import { reasonFor, searchNotes } from "./notes.js";
import { hasCurrent, isLarge, type Placement, type PlacementProblem } from "./problem.js";
import { lowerBound, uniformSampling } from "./proofs/lower-bound.js";
import type { PlacementBaseline, PlacementExtras, PlacementSearch } from "./result.js";
import type { Rules } from "./space.js";
import { type Contender, scorePrefix } from "./tasks.js";

export interface PlacementOptions<Evaluation> {
  /** Multiplies the work of every stage. */
  readonly effort: number;
  /** Whether to score the states on the way to the design. */
  readonly curves: boolean;
  readonly judge: Judge<Evaluation>;
}

export async function searchPlacement<Evaluation>(
  given: PlacementProblem,
  { effort, curves, judge }: PlacementOptions<Evaluation>,
  run: Run,
): Promise<PlacementSearch<Evaluation>> {
  const { rules, finding, finder } = await findUnderCap(given, effort, run);
  const { problem } = rules;
  if (!finding.placement) return { result: withoutDesign(problem, finding, run) };

  const moving = hasCurrent(problem);
  const tidied = moving ? withoutNeedlessMoves(rules, finding.placement) : finding.placement;
  const { placement, score, evaluation, baselines } = await confirm(problem, tidied, finding, judge);
  const { proof, bound } = whatIsProven(rules, placement, score, finding.proof);
  const moves = movesTo(rules, placement);
  const steps = orderForStorage(rules, moving ? orderByGain(problem, moves) : moves);
  const moveCurve = curves && moving && moves.length > 0 && (await scoreSteps(finder, rules, steps, score, baselines));
  const load = problem.maxBottleneckLoad;
  const cap = load < 1 && { load, binds: await capBinds(problem, placement, score, effort, run) };
  const uniform = uniformReference(rules, placement, run.seed);
  return {
    result: {
      status: proof ? "optimal" : "best-found",
      reason: reasonFor({ ...finding, proof }, run, finder.plan),
      ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
      objective: { name: problem.goal.name, ...score, bound },
      design: { placement, steps },
      evaluation,
      baselines: baselines.map(toBaseline),
      notes: searchNotes(rules, finder.plan, steps, proof),
      conflicts: [],
      ...(cap && { cap }),
      ...(uniform && { uniformSampling: uniform }),
      ...(moveCurve && { moveCurve }),
    },
    rival: rivalOf(baselines),
  };
}

function withoutDesign({ goal }: PlacementProblem, finding: Finding, run: Run): PlacementSearch<never>["result"] {
  return {
    status: finding.proof ? "infeasible" : "none-found",
    reason: reasonFor(finding, run),
    ...(run.stoppedEarly && { stoppedEarly: run.stoppedEarly }),
    objective: { name: goal.name, value: null, bound: null },
    design: null,
    evaluation: null,
    baselines: finding.baselines.map(toBaseline),
    notes: [],
    conflicts: finding.conflicts,
  };
}

/** An estimate is never a bound, even of a design that is proven best. */
function whatIsProven(
  rules: Rules,
  design: Placement,
  score: Score,
  proof?: string,
): { proof?: string; bound: number } {
  const exact = score.halfWidth ? null : score.value;
  if (proof && exact !== null) return { proof, bound: exact };
  const bound = lowerBound(rules, design);
  return exact !== null && exact <= bound * (1 + 1e-11)
    ? { proof: "a lower bound that it meets", bound: exact }
    : { proof, bound };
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
  return best && { name: `${best.entry}`, note: toBaseline(best).note, placement: best.placement };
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
  return unlessTooLarge(() => [assessOverall(problem, pool, { seed })])[0];
}

async function scoreSteps(
  finder: DesignFinder,
  { problem }: Rules,
  steps: readonly Step[],
  last: Score,
  [current]: readonly Contender[],
): Promise<PlacementExtras["moveCurve"]> {
  const prefixes = prefixesOf(problem, steps, isLarge(problem) ? 4 : problem.servers.length > 16 ? 10 : 40);
  const scores = await finder.each("Scoring moves", scorePrefix, prefixes, problem.servers.length <= 16);
  const between = prefixes.map(({ moves }, i) => ({ moves, ...scores[i] }));
  return [{ moves: 0, ...current.score }, ...between, { moves: steps.filter(({ to }) => to >= 0).length, ...last }];
}
