import type { PullingSimulation, SimulatedPulling } from "../../scenarios/simulation/index.js";
import { formatCount, listNames, plural } from "../../src/text.js";
import { type Block, chart, paragraph, type ReportParts, section, table } from "../blocks.js";
import { figure, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { differInSpeeds, isScaled, speedRange } from "../pulling/servers.js";
import {
  againstFormula,
  analyticLabel,
  bar,
  change,
  lawAssumption,
  lawName,
  modelGloss,
  runCertainty,
  signedPercent,
  studyCertainty,
  tooShortAnswer,
} from "./parts.js";

type Entry = NonNullable<PullingSimulation["candidates"]>[number];

const FIGURES = [
  ["throughput", "Throughput (T)"],
  ["balance", "Imbalance (B)"],
  ["ratio", "T²/B"],
] as const;
const OFF_SCALE = 20;

export function pullingSimulationReport(result: SimulatedPulling, units: Units): ReportParts {
  const analytic = result.analytic?.stable ? result.analytic : undefined;
  const rows = FIGURES.map(([key, title]) => [
    title,
    figure(result[key], result.halfWidth[key]),
    ...(analytic ? [figure(analytic[key]), change(result[key], analytic[key])] : []),
  ]);
  const columns = ["Figure", "Simulated", ...(analytic ? [analyticLabel(analytic), "Difference"] : [])];
  const name = `${result.strategy.kind}, ${lawName(result.service)}`;
  return {
    title: "Pulling simulation",
    answer: answer(result, units),
    certainty: runCertainty(result),
    body:
      result.throughput === null
        ? []
        : [section("Figures", charts([{ ...result, name }], units), table(columns, rows))],
    assumptions: assumptions([result]),
  };
}

function answer(result: SimulatedPulling, units: Units): Inline[] {
  const { throughput, balance, halfWidth, analytic } = result;
  const setting = md`the ${result.strategy.kind} strategy on ${plural(result.servers, "server")}${isScaled(result.speeds) && ` of speed ${speedRange(result.speeds)}`}, with ${lawName(result.service)} job sizes`;
  if (result.stable === false) return [md`**There is no steady state** under ${setting}.`, result.reason];
  if (throughput === null || balance === null) return [md`**The run is too short** to give any figure for ${setting}.`];
  const against = (key: "throughput" | "balance", value: number): Inline =>
    analytic?.stable === true &&
    againstFormula(analytic, { value, halfWidth: halfWidth[key], reference: analytic[key], shown: analytic[key] });
  return [
    md`Under ${setting}, the throughput is **${figure(throughput, halfWidth.throughput)}** jobs ${units.per}.`,
    against("throughput", throughput),
    md`The imbalance is **${figure(balance, halfWidth.balance)}** jobs.`,
    against("balance", balance),
    tooShortAnswer([result]),
  ];
}

/** Strategies or laws simulated side by side. */
export function pullingStudyReport(entries: readonly Entry[], units: Units): ReportParts {
  const [best] = entries.filter(({ ratio }) => ratio !== null).sort((a, b) => (b.ratio ?? 0) - (a.ratio ?? 0));
  // Strategies are a choice, and so worth ranking; laws of job sizes are not.
  const oneLaw = new Set(entries.map(({ service }) => lawName(service))).size === 1;
  const unstable = entries.filter(({ stable }) => stable === false).map(({ name }) => name);
  return {
    title: "Pulling strategies simulated side by side",
    answer: [
      departure(entries, "throughput", "Throughput"),
      departure(entries, "balance", "Imbalance"),
      best && oneLaw && md`**${best.name}** has the highest T²/B, ${figure(best.ratio, best.halfWidth.ratio)}.`,
      unstable.length > 0 && md`**There is no steady state** for ${listNames(unstable, 4)}.`,
      tooShortAnswer(entries),
    ],
    certainty: studyCertainty(entries),
    body: [section("Candidates", charts(entries, units), candidateTable(entries), paragraph(modelGloss(entries)))],
    assumptions: assumptions(entries),
  };
}

function candidateTable(entries: readonly Entry[]): Block {
  const modelled = entries.some(({ analytic }) => analytic);
  const sized = new Set(entries.map(({ servers }) => servers)).size > 1;
  const mixed = differInSpeeds(entries);
  const rows = entries.map((entry) => [
    entry.name,
    ...(sized ? [formatCount(entry.servers)] : []),
    ...(mixed ? [speedRange(entry.speeds)] : []),
    lawName(entry.service),
    ...FIGURES.slice(0, 2).flatMap(([key]) => [
      entry.stable === false ? "unstable" : figure(entry[key], entry.halfWidth[key]),
      ...(modelled ? [figure(entry.analytic?.[key])] : []),
    ]),
    figure(entry.ratio, entry.halfWidth.ratio),
  ]);
  const columns = [
    "Candidate",
    ...(sized ? ["Servers"] : []),
    ...(mixed ? ["Speeds"] : []),
    "Job sizes",
    ...FIGURES.slice(0, 2).flatMap(([, title]) => (modelled ? [title, "Model"] : [title])),
    "T²/B",
  ];
  return table(columns, rows, { most: rows.length });
}

/** How far the candidates stray from the model, where its assumptions fail for some. */
function departure(entries: readonly Entry[], key: "throughput" | "balance", title: string): Inline {
  const changes = entries
    .flatMap(({ name, analytic, [key]: value }) =>
      value !== null && analytic?.[key] ? [{ name, share: value / analytic[key] - 1 }] : [],
    )
    .sort((a, b) => a.share - b.share);
  if (changes.length < 2 || entries.every(({ analytic }) => analytic?.applies)) return false;
  const [low, high] = [changes[0], changes[changes.length - 1]];
  return md`${title} differs from the model's by ${signedPercent(low.share)} (${low.name}) to ${signedPercent(high.share)} (${high.name}).`;
}

function charts(entries: readonly Entry[], units: Units): Block {
  return FIGURES.slice(0, 2).map(([key, name]) => {
    const values = entries.flatMap((entry) => entry[key] ?? []).sort((a, b) => a - b);
    // One huge bar would flatten all the others.
    const dwarfs = (entry: Entry): boolean => (entry[key] ?? 0) > OFF_SCALE * values[Math.floor(values.length / 2)];
    const bars = entries
      .filter((entry) => !dwarfs(entry))
      .flatMap((entry) => [
        ...bar(entry.name, entry[key], entry.halfWidth[key], 1, "Simulated"),
        ...bar(entry.name, entry.analytic?.[key], null, 1, "Model, with exponential sizes"),
      ]);
    const omitted = listNames(
      entries.filter(dwarfs).map((entry) => entry.name),
      3,
    );
    const title = omitted ? `${name}; off the scale: ${omitted}` : name;
    const axis = { title: key === "throughput" ? `Jobs ${units.per}` : "Jobs" };
    return bars.length > 0 && chart({ type: "bars", file: key, title, axis, bars });
  });
}

function assumptions(designs: readonly SimulatedPulling[]): Inline[] {
  return [
    "The servers stand in a ring, and there is always a job to fetch. All start together.",
    designs.some(({ speeds }) => isScaled(speeds)) && "A server's speed multiplies every rate of the strategy.",
    "A server's lead is the number of jobs that it has fetched beyond the next server. The imbalance B is the mean sum of the positive leads.",
    "A server changes its rate as soon as its lead changes, for the job in service too.",
    lawAssumption(designs.map(({ service }) => service)),
  ];
}
