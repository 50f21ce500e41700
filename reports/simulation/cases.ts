// The profiles and layers of one or several designs.
import type { LayerResult, PoolEvaluation, ProfileResult } from "../../scenarios/pool/result.js";
import { groupBy, largest } from "../../src/numeric/arrays.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import type { Inline } from "../markdown.js";
import { pointOf } from "../pool/charts.js";
import { bar, percentileLevels } from "./parts.js";

type Design = Pick<PoolEvaluation, "profiles" | "worstProfile" | "layers" | "worstLayer"> & { readonly name: string };
type Row = ProfileResult | LayerResult;

/** Past these, a chart has lines in place of bars, and the table has only the first designs. */
const [MOST_BARS, MOST_DESIGNS] = [16, 6];

/** "profile peak and layer 3", or nothing for a design that has neither. */
export function worstCase({ worstProfile, worstLayer }: Omit<Design, "name">): string {
  return [worstProfile !== undefined && `profile ${worstProfile}`, worstLayer !== undefined && `layer ${worstLayer}`]
    .filter(Boolean)
    .join(" and ");
}

/** "profile", "layer", both or nothing: what some designs are judged by the worst of. */
export function caseKinds(designs: readonly Omit<Design, "name">[]): string {
  return [designs.some(({ profiles }) => profiles) && "profile", designs.some(({ layers }) => layers) && "layer"]
    .filter(Boolean)
    .join(" and ");
}

export function caseSections(designs: readonly Design[], units: Units): Block {
  const both = designs.some(({ profiles, layers }) => profiles && layers);
  const listed = (key: "profiles" | "layers"): { name: string; rows: readonly Row[] }[] =>
    designs.flatMap((design) => (design[key] ? [{ name: design.name, rows: design[key] }] : []));
  return [
    caseSection("Profile", listed("profiles"), units, both && "Each profile is shown in its worst layer."),
    caseSection("Layer", listed("layers"), units, both && "Each layer is shown under its worst profile."),
  ];
}

function fullness(row: Row): number {
  return "bottleneck" in row ? row.bottleneck.load : row.bottleneckLoad;
}

function caseSection(
  kind: string,
  designs: readonly { name: string; rows: readonly Row[] }[],
  units: Units,
  remark: Inline,
): Block {
  const shown = designs.slice(0, MOST_DESIGNS);
  const byName = groupBy(
    shown.flatMap(({ rows }, d) => rows.map((row) => ({ row, d }))),
    ({ row }) => row.name,
  );
  if (byName.size < 2) return false;
  const badness = ({ row }: { row: Row }): number =>
    row.stable ? (row.meanResponseTime ?? 0) : Number.MAX_VALUE * (1 - 1 / (1 + fullness(row)));
  const worstFirst = [...byName].sort(([, a], [, b]) => largest(b.map(badness)) - largest(a.map(badness)));
  const mean = (row?: Row): Inline => {
    if (row?.load === 0) return "no traffic";
    return row?.stable === false ? "unstable" : units.cell(row?.meanResponseTime, row?.halfWidth?.meanResponseTime);
  };
  const levels = percentileLevels(shown[0].rows.filter((row) => "bottleneck" in row));
  const alone = (row: Partial<ProfileResult> & Row): Inline[] => [
    ...[row.load, percent(fullness(row)), mean(row)],
    ...levels.map((p) => units.cell(row.percentiles?.[p], (row as ProfileResult).halfWidth?.percentiles?.[p])),
  ];
  const isAlone = shown.length === 1;
  const columns = isAlone
    ? ["Load", "Bottleneck load", "Mean response time", ...levels.map((p) => `p${p}`)]
    : shown.map(({ name }) => name);
  const rows = worstFirst.map(([name, own]) => [
    name,
    ...(isAlone ? alone(own[0].row as ProfileResult) : shown.map((_, d) => mean(own.find((one) => one.d === d)?.row))),
  ]);
  return section(
    `${kind}s, worst first`,
    caseChart(kind, shown, [...byName.keys()], units),
    paragraph(
      !isAlone && "Each figure is a mean response time.",
      remark,
      shown.length < designs.length && `These are the first ${MOST_DESIGNS} candidates.`,
    ),
    table([kind, ...columns], rows),
  );
}

function caseChart(
  kind: string,
  designs: readonly { name: string; rows: readonly Row[] }[],
  names: readonly string[],
  units: Units,
): Block {
  const slowest = largest(designs.flatMap(({ rows }) => rows.map((row) => row.meanResponseTime ?? 0)));
  if (!(slowest > 0)) return false;
  const { label, factor } = units.scale(slowest);
  const heading = { file: `delay-by-${kind.toLowerCase()}`, title: `Mean response time by ${kind.toLowerCase()}` };
  const axis = { title: `Mean response time (${label})` };
  if (names.length * designs.length <= MOST_BARS) {
    const bars = designs.flatMap(({ name, rows }) =>
      rows.flatMap((row) =>
        bar(
          row.name,
          row.meanResponseTime,
          row.halfWidth?.meanResponseTime,
          factor,
          designs.length > 1 ? name : undefined,
        ),
      ),
    );
    return chart({ type: "bars", ...heading, axis, bars });
  }
  const places = new Map(names.map((name, place) => [name, place]));
  const series = designs.map(({ name, rows }) => ({
    name,
    // A line would bridge the rows that have no figure.
    style: rows.every((row) => row.meanResponseTime !== null) ? ("line" as const) : ("dots" as const),
    points: rows.map(({ name: own, meanResponseTime: time, halfWidth }) =>
      pointOf(places.get(own) ?? 0, time, halfWidth?.meanResponseTime, factor),
    ),
  }));
  return chart({ type: "line", ...heading, x: { title: kind, names }, y: axis, series });
}
