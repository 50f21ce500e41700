// The candidates of a comparison at its reference load.
import type { ComparedPool, LossFigures, PoolComparison } from "../../scenarios/comparison/result.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { caseKinds, worstCase } from "../simulation/cases.js";
import { lawName, percentileLevels, readTime, writeTime } from "../simulation/parts.js";

type Ranked = ComparedPool & { readonly place: string };
type Column = readonly [title: string, cell: (row: Ranked) => Inline];

/** Shown only where the candidates differ in them. */
const SETTINGS: readonly Column[] = [
  ["Policy", ({ policy }) => policy],
  ["Sizes", ({ service }) => (service ? lawName(service) : "exponential")],
];

/** Best first at the reference load, and the unstable ones last. */
export function inRankOrder({ candidates, rankingAtLoad }: PoolComparison): Ranked[] {
  const ranked = rankingAtLoad.flat();
  const position = ({ name }: ComparedPool): number => (ranked.includes(name) ? ranked.indexOf(name) : ranked.length);
  return candidates
    .toSorted((a, b) => position(a) - position(b))
    .map((row) => {
      const tier = rankingAtLoad.find((names) => names.includes(row.name));
      return { ...row, place: tier ? `${ranked.indexOf(tier[0]) + 1}${tier.length > 1 ? " (tie)" : ""}` : "–" };
    });
}

function tableOf(columns: readonly Column[], rows: readonly Ranked[]): Block {
  const cells = rows.map((row) => columns.map(([, cell]) => cell(row)));
  const titles = columns.map(([title]) => title);
  return table(titles, cells, { most: rows.length });
}

export function summarySection(result: PoolComparison, units: Units): Block {
  const rows = inRankOrder(result);
  const best = rows[0].atLoad.meanResponseTime;
  const mean = ({ atLoad: { meanResponseTime, halfWidth } }: Ranked): Inline =>
    meanResponseTime === null ? "unstable" : units.cell(meanResponseTime, halfWidth?.meanResponseTime);
  const against = ({ atLoad: { meanResponseTime: time } }: Ranked): Inline =>
    time && best && `${time >= best ? "+" : ""}${percent(Number((time / best - 1).toFixed(4)))}`;
  const columns: Column[] = [
    ["Rank", ({ place }) => place],
    ["Candidate", ({ name }) => name],
    ...SETTINGS.filter(([, cell]) => new Set(rows.map(cell)).size > 1 && rows.some((row) => cell(row) !== row.name)),
    ["Mean response time", mean],
    ["Against the best", against],
  ];
  if (rows.some(({ atLoad }) => atLoad.meanWriteTime !== undefined)) {
    columns.push(
      ["Read", ({ atLoad }) => readTime(atLoad, units)],
      ["Write", ({ atLoad }) => writeTime(atLoad, units)],
    );
  }
  for (const p of percentileLevels(rows.map(({ atLoad }) => atLoad))) {
    columns.push([`p${p}`, ({ atLoad }) => units.cell(atLoad.percentiles?.[p], atLoad.halfWidth?.percentiles?.[p])]);
  }
  if (caseKinds(rows)) columns.push(["Worst in", (row) => worstCase(row) || null]);
  return section(md`At load ${result.load}`, tableOf(columns, rows));
}

export function headroomSection(result: PoolComparison, units: Units): Block {
  const rows = inRankOrder(result);
  const columns: Column[] = [
    ["Candidate", ({ name }) => name],
    ["Greatest stable load", (row) => `${figure(row.maxLoad)}${row.maxLoadIsNominal ? " (nominal)" : ""}`],
    ["Mean after the worst server loss", ({ worstLoss }) => worstLoss && lossCell(worstLoss, units)],
    ["Greatest load after a loss", ({ worstLoss }) => worstLoss?.maxLoad ?? null],
  ];
  return section(
    "Room to grow, and the loss of a server",
    tableOf(columns, rows),
    paragraph(
      rows.some(({ worstLoss }) => worstLoss?.meanResponseTime && !worstLoss.proven) &&
        "† Stability was checked after the loss of each server, but the delay only after those likeliest to be the worst.",
      rows.some(({ worstLoss }) => !worstLoss) && "Losses were not tried where there are too many.",
    ),
  );
}

function lossCell({ lost, stable, maxLoad, meanResponseTime, halfWidth, proven }: LossFigures, units: Units): Inline {
  if (!stable) return `${maxLoad === 0 ? "strands a job" : "unstable"} (server ${lost})`;
  return `${units.cell(meanResponseTime, halfWidth?.meanResponseTime)}${proven ? "" : "†"} (server ${lost})`;
}
