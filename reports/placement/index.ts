import type { PlacementDesign, PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { listNames, plural } from "../../src/text.js";
import { bullets, paragraph, type ReportParts, section } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { ObjectiveText } from "../objective.js";
import {
  evaluationCertainty,
  failureSummary,
  headroom,
  includedSections,
  jobTable,
  policyAssumptions,
  serverTable,
} from "../pool/parts.js";
import { searchCertainty } from "../search.js";
import { placementCharts } from "./charts.js";
import { baselineTable, moveTable, placementTable, storageTable } from "./tables.js";

export function placementReport(result: PlacementResult, units: Units): ReportParts {
  const { design, evaluation, rules, policy, baselineCurve: rival } = result;
  const text = new ObjectiveText(result, units);
  if (!design || !evaluation) return noDesignReport(result, text);
  const moves = result.baselines.some(({ name }) => name === "current") ? design.moves : undefined;
  return {
    title: "Placement",
    answer: [
      advice(result, design, evaluation, text, moves !== undefined),
      gains(result, text),
      text.meanBeside(evaluation, rival && { name: baselineLabel(rival.name), points: rival.points }),
      reasonToMove(result),
      headroom(evaluation),
      roomAfterLoss(result),
      failureSummary(evaluation, units),
    ],
    certainty: [
      ...evaluationCertainty(evaluation),
      ...searchCertainty(result),
      boundPoint(result, text),
      capPoint(result, evaluation),
      md`**Checked** against every rule by separate code: ${rules.join("; ")}.`,
    ],
    body: [
      placementCharts(result, design, evaluation, text, units),
      baselineTable(result, text),
      moves && moveTable(moves),
      placementTable(design, evaluation, units),
      jobTable(evaluation, units),
      serverTable(evaluation),
      storageTable(result),
      includedSections(evaluation, units),
    ],
    assumptions: [
      ...policyAssumptions(policy),
      "A job can use every server that holds a copy of its data. Making or updating a copy costs no capacity.",
    ],
  };
}

function advice(
  result: PlacementResult,
  design: PlacementDesign,
  evaluation: PoolEvaluation,
  text: ObjectiveText,
  fromCurrent: boolean,
): Inline {
  const copies = design.moves.filter(({ to }) => to !== null).length;
  const drops = design.moves.length - copies;
  const steps = listNames(
    [copies > 0 && plural(copies, "move"), drops > 0 && plural(drops, "removal")].filter((part) => part !== false),
  );
  const action = !fromCurrent
    ? md`Place the ${plural(design.placement.length, "job type")} as in \`placement.csv\``
    : steps === ""
      ? md`**Keep the current placement**`
      : md`Make the **${steps}** in \`moves.csv\``;
  return md`${action}: at load ${evaluation.load}, ${text.name} is **${text.sentence(result.objective)}**.`;
}

function gains({ baselines, design }: PlacementResult, text: ObjectiveText): Inline {
  const others = baselines.filter(({ name }) => name !== "current" || design?.moves.length);
  const stable = others
    .filter(({ value }) => value !== null)
    .map((one) => `${text.against(one)} ${baselineLabel(one.name)}`);
  const invalid = others
    .filter(({ name, value, valid }) => name !== "current" && value !== null && !valid)
    .map(({ name }) => baselineLabel(name));
  const who = invalid.length === 3 ? "the three heuristics" : listNames(invalid);
  const unstable = others
    .filter(({ value, breaks }) => value === null && breaks?.includes("stability"))
    .map(({ name }) => baselineLabel(name));
  const overload = `${listNames(unstable)} ${unstable.length > 1 ? "overload" : "overloads"} some servers`;
  if (stable.length === 0) return unstable.length > 0 && `By contrast, ${overload}.`;
  const caveats = [
    invalid.length > 0 && `${who} ${invalid.length > 1 ? "break" : "breaks"} a rule`,
    unstable.length > 0 && overload,
  ];
  return `That is ${[listNames(stable), ...caveats].filter(Boolean).join("; ")}.`;
}

function reasonToMove({ baselines }: PlacementResult): Inline {
  const current = baselines.find(({ name, value }) => name === "current" && value !== null);
  return current?.note !== undefined && md`The moves are needed: the current placement ${current.note}.`;
}

function roomAfterLoss({ worstLoss }: PlacementResult): Inline {
  if (!worstLoss) return false;
  return md`To still survive a loss, it can grow by **${percent(1 / worstLoss.bottleneckLoad - 1)}**: the worst is that of ${worstLoss.lost}.`;
}

function baselineLabel(name: string): string {
  return name === "current" ? "the current placement" : name === "random" ? "a random placement" : name;
}

function boundPoint({ status, objective: { value, bound } }: PlacementResult, text: ObjectiveText): Inline {
  if (status === "optimal" || !value || bound === null) return false;
  const gap = percent(Math.max(0, 1 - bound / value));
  return md`**Lower bound.** No placement can get below ${text.sentence({ value: bound })}, a gap of ${gap}. The bound is proven but loose: most of a gap is usually its own slack.`;
}

function capPoint({ cap }: PlacementResult, { bottleneck }: PoolEvaluation): Inline {
  if (!cap) return false;
  const state = md`The bottleneck's load is ${bottleneck.load}, under a cap of ${cap.load} (\`maxBottleneckLoad\`).`;
  return cap.binds ? md`**The cap binds.** ${state} A design past the cap has a lower objective.` : state;
}

function noDesignReport(result: PlacementResult, text: ObjectiveText): ReportParts {
  const { status, conflicts, rules, policy } = result;
  const first = conflicts.find(({ sufficient }) => sufficient);
  const headline =
    status === "infeasible"
      ? md`**No placement is possible** under these rules.`
      : md`**No placement was found** that is stable and keeps these rules.`;
  const points = conflicts.map(
    ({ rules, problem, mend, sufficient }) =>
      md`${problem} **${mend}** ${sufficient && "A design then exists. "}Rules at fault: ${rules.join(", ")}.`,
  );
  // The answer has given the first conflict already.
  const reason = conflicts.length > 0 ? `No stable placement keeps every rule, by ${result.proof}.` : result.reason;
  const enough =
    conflicts.some(({ sufficient }) => !sufficient) &&
    "A mend that does not say that a design then exists may not be enough alone.";
  return {
    title: "Placement",
    answer: [
      headline,
      conflicts[0]?.problem,
      conflicts[0]?.mend,
      first &&
        first !== conflicts[0] &&
        md`That is needed, but may not be enough. One change that is enough: ${first.mend}`,
    ],
    certainty: [...searchCertainty({ ...result, reason }), md`The rules: ${rules.join("; ")}.`],
    body: [section("Conflicts and mends", bullets(points), paragraph(enough)), baselineTable(result, text)],
    assumptions: policyAssumptions(policy),
  };
}
