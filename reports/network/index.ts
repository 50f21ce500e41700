import type { CapacityResult, NetworkComparison, NetworkEvaluation } from "../../scenarios/network/index.js";
import { formatNumber, listNames } from "../../src/text.js";
import { type Block, chart, type ReportParts, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { relativeTo } from "../search.js";
import { capacityReport } from "./capacity.js";
import {
  classSections,
  describeBottleneck,
  evaluationCertainty,
  headroom,
  linkSection,
  loadSection,
  sharingAssumptions,
  slowestFirst,
} from "./parts.js";

function describeEvaluation(result: NetworkEvaluation): Inline[] {
  const { model, load, bottleneck } = result;
  if (!result.stable) {
    return [
      md`**Unstable: ${describeBottleneck(model, bottleneck)} is overloaded**, at load ${load}, so jobs pile up without bound.`,
      load > 1
        ? md`Its traffic must fall by more than ${percent(1 - 1 / load)}, or its capacity rise by more than ${percent(load - 1)}.`
        : "It needs some capacity to spare.",
    ];
  }
  const sorted = slowestFirst(result.classes);
  const [slowest, fastest] = [sorted[0], sorted[sorted.length - 1]];
  return [
    slowest.throughput === fastest.throughput
      ? md`While active, each member gets a throughput of **${slowest.throughput}**.`
      : md`While active, a member of the slowest class, ${slowest.name}, gets a throughput of **${slowest.throughput}**, and one of the fastest, ${fastest.name}, gets ${fastest.throughput}.`,
    headroom(result),
    md`On average ${result.meanJobs} jobs are in progress.`,
  ];
}

function evaluationReport(result: NetworkEvaluation, units: Units): ReportParts {
  return {
    title: result.model === "network" ? "Network evaluation" : "Polymatroid evaluation",
    answer: describeEvaluation(result),
    certainty: result.stable ? evaluationCertainty(result) : [md`**Proven**, by ${result.method}.`],
    body: [loadSection(result), linkSection(result), classSections(result, units)],
    assumptions: sharingAssumptions(result.model),
  };
}

/** The leader at the highest load that any candidate can carry, and the candidate that carries the most. */
function describeComparison({ loads, candidates }: NetworkComparison): Inline[] {
  const [sturdiest] = candidates.toSorted((a, b) => b.maxLoad - a.maxLoad);
  const strongest = candidates
    .filter(({ maxLoad }) => maxLoad > sturdiest.maxLoad * (1 - 1e-9))
    .map(({ name }) => name);
  const limit = md`The most load that can be carried is ${sturdiest.maxLoad} (${listNames(strongest, 4)}).`;
  const at = loads.indexOf(Math.max(...loads.filter((_, i) => sturdiest.serviceRate[i] !== null)));
  if (at < 0) return [md`**Every candidate is unstable at these loads.**`, limit];
  const [best, next] = candidates
    .map(({ name, serviceRate }) => ({ name, rate: serviceRate[at] ?? 0 }))
    .sort((a, b) => b.rate - a.rate);
  return [
    md`At load ${loads[at]}, **${best.name}** serves jobs fastest, at a mean rate of ${best.rate}${next?.rate > 0 && md`: ${relativeTo(best.rate, next.rate)} ${next.name}`}.`,
    limit,
  ];
}

function comparisonSection(
  { loads, candidates }: NetworkComparison,
  key: "serviceRate" | "throughput",
  title: string,
): Block {
  const series = candidates.map((candidate) => ({
    name: candidate.name,
    style: loads.length > 1 ? ("line" as const) : ("dots" as const),
    points: loads.map((x, i) => ({ x, y: candidate[key][i] })).sort((a, b) => a.x - b.x),
  }));
  const axes = { x: { title: "Load" }, y: { title: key === "throughput" ? "Throughput" : "Service rate" } };
  return section(
    title,
    chart({ type: "line", file: key === "throughput" ? key : "service-rate", title, ...axes, series }),
    table(
      ["Load", ...candidates.map(({ name }) => name)],
      loads.map((load, i) => [formatNumber(load), ...candidates.map((candidate) => candidate[key][i] ?? "unstable")]),
    ),
  );
}

function comparisonReport(result: NetworkComparison): ReportParts {
  const { model, candidates, stoppedEarly, notes } = result;
  const limits = candidates.map(({ name, maxLoad, bottleneck }) => [
    name,
    maxLoad,
    describeBottleneck(model, bottleneck),
  ]);
  return {
    title: model === "network" ? "Networks compared" : "Capacity sets compared",
    answer: describeComparison(result),
    certainty: [
      md`**Exact figures.** A load is that of the bottleneck of ${candidates[0].name}, and at each load every candidate carries the same total traffic.`,
      stoppedEarly && md`**Cut short**, so some loads are left out.`,
      ...notes,
    ],
    body: [
      comparisonSection(result, "serviceRate", "Mean service rate of a job"),
      comparisonSection(result, "throughput", "Throughput of the slowest class"),
      section("Limits", table(["Candidate", "Full at load", "Bottleneck"], limits, { most: limits.length })),
    ],
    assumptions: sharingAssumptions(model),
  };
}

export function networkReport(
  result: NetworkEvaluation | CapacityResult | NetworkComparison,
  units: Units,
): ReportParts {
  if (result.kind === "capacity") return capacityReport(result, units);
  return result.kind === "comparison" ? comparisonReport(result) : evaluationReport(result, units);
}
