import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import type { OptionWeight, WeightsResult } from "../../scenarios/weights/result.js";
import { formatCount, listNames, plural } from "../../src/text.js";
import { type Block, paragraph, type ReportParts, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { ObjectiveText } from "../objective.js";
import {
  evaluationCertainty,
  headroom,
  includedSections,
  jobTable,
  loadChart,
  policyAssumptions,
  utilizationChart,
} from "../pool/parts.js";
import { searchCertainty } from "../search.js";
import { optionName, weightsPicture } from "./picture.js";

const TITLE = "Edge weights";
const ROWS = 20;
const UNCHANGED = 1e-7;

export function weightsReport(result: WeightsResult, units: Units): ReportParts {
  const { design, evaluation } = result;
  const assumptions = [
    "Each arriving job picks one of its options at random, with the weight as its chance, whatever the queues are.",
    ...policyAssumptions(result.policy),
  ];
  if (!design || !evaluation) {
    return { title: TITLE, answer: noDesignAnswer(result), certainty: searchCertainty(result), body: [], assumptions };
  }
  const { weights } = design;
  const text = new ObjectiveText(result, units);
  const curves = [
    { name: "These weights", points: evaluation.loadCurve ?? [] },
    ...(result.baselineCurves ?? []).map(({ name, points }) => ({
      name: titleOf(name),
      points,
      style: "dashed" as const,
    })),
  ];
  return {
    title: TITLE,
    answer: answer(result, evaluation, weights, text),
    certainty: [...searchCertainty(result), ...evaluationCertainty(evaluation)],
    body: [
      section("The weights", weightsPicture(result, weights), weightsTable(weights), unusedOptions(weights)),
      section(
        "Against other weights",
        baselineTable(result, text),
        loadChart(curves, units, { mark: { ...evaluation, label: "This load" } }),
      ),
      section("Utilization", utilizationChart(evaluation)),
      // A topology's rows are its options again.
      evaluation.jobs.some(({ name }) => name === weights[0].job) && jobTable(evaluation, units),
      includedSections(evaluation, units),
    ],
    assumptions,
  };
}

function titleOf(baseline: string): string {
  return `${baseline[0].toUpperCase()}${baseline.slice(1)} weights`;
}

function answer(
  result: WeightsResult,
  evaluation: PoolEvaluation,
  weights: readonly OptionWeight[],
  text: ObjectiveText,
): Inline[] {
  const { objective, baselines, load, maxLoad, baselineCurves: [first] = [] } = result;
  const used = weights.filter(({ weight }) => weight > 0).length;
  const count =
    used < weights.length
      ? `${formatCount(used)} of the ${formatCount(weights.length)} options`
      : `all ${plural(used, "option")}`;
  const gains = baselines.flatMap((baseline) =>
    baseline.value === null ? [] : [`${text.against(baseline)} ${baseline.name} weights`],
  );
  const unstable = baselines.filter((baseline) => baseline.value === null).map(({ name }) => name);
  return [
    weights.every(({ weight, current }) => Math.abs(weight - current) < UNCHANGED)
      ? "Keep the weights as they are: the search found none better."
      : md`Split the traffic over ${count}, by the weights below.`,
    md`At load ${load}, ${text.name} is then **${text.sentence(objective)}**${gains.length > 0 && `, ${listNames(gains)}`}.`,
    unstable.length > 0 && md`With ${unstable.join(" or ")} weights the pool is unstable.`,
    text.meanBeside(evaluation, first && { name: `${first.name} weights`, points: first.points }),
    headroom(evaluation),
    maxLoad > 1.001 * (evaluation.maxLoad ?? maxLoad) &&
      md`Weights chosen for a higher load could carry up to load ${maxLoad}.`,
  ];
}

function noDesignAnswer({ status, load, maxLoad, bottleneck, cap }: WeightsResult): Inline[] {
  if (status !== "infeasible")
    return [md`**No weights were found** at load ${load}, though some can carry a load of up to ${maxLoad}.`];
  const isOverCap = cap !== undefined && load < maxLoad * (1 - 1e-12);
  const servers = `${bottleneck.servers.length > 1 ? "servers" : "server"} ${listNames(bottleneck.servers, 20)}`;
  const cut = 1 - maxLoad / load;
  return [
    isOverCap
      ? md`**No weights keep the bottleneck's load under ${cap.load}** at load ${load}.`
      : md`**No weights are stable** at load ${load}.`,
    md`The bottleneck is ${servers}: the traffic of ${listNames(bottleneck.jobs)} that cannot go elsewhere is **${percent(bottleneck.load)}** of the capacity there.`,
    isOverCap
      ? md`Raise \`maxBottleneckLoad\` above ${bottleneck.load}, or add capacity there.`
      : md`Traffic must fall${cut > 1e-9 && md` by more than ${percent(cut)}`}, to a load below ${maxLoad}, unless those servers get more capacity or those jobs get other options.`,
  ];
}

function weightsTable(weights: readonly OptionWeight[]): Block {
  const several = weights.some(({ job }) => job !== weights[0].job);
  const used = weights.filter(({ weight }) => weight > 0);
  // A short table keeps the input's order, and a long one leads with the most traffic.
  if (used.length > ROWS) used.sort((a, b) => Math.fround(b.traffic) - Math.fround(a.traffic));
  const rows = used.map((row) => [
    ...(several ? [row.job] : []),
    optionName(row),
    percent(row.weight),
    percent(row.current),
    row.traffic,
  ]);
  return table([...(several ? ["Job"] : []), "Servers", "Weight", "Before", "Traffic"], rows, {
    most: ROWS,
    fullData: "weights.csv",
  });
}

function unusedOptions(weights: readonly OptionWeight[]): Block {
  const several = weights.some(({ job }) => job !== weights[0].job);
  const unused = weights
    .filter(({ weight }) => weight === 0)
    .map((row) => `${optionName(row)}${several ? ` (${row.job})` : ""}`);
  return paragraph(unused.length > 0 ? md`**Left unused:** ${listNames(unused, ROWS)}.` : "No option is left unused.");
}

function baselineTable({ objective, baselines }: WeightsResult, text: ObjectiveText): Block {
  const rows: Inline[][] = [
    ["These weights", text.cell(objective), ""],
    ...baselines.map((row) => [
      `${titleOf(row.name)}${row.value !== null && row.note ? ` (${row.note})` : ""}`,
      row.value === null ? "unstable" : text.cell(row),
      text.saving(row),
    ]),
    ...(objective.bound === null ? [] : [["Proven lower bound", text.cell({ value: objective.bound }), ""]]),
  ];
  return table(["Weights", text.title, "Gain of these weights"], rows);
}
