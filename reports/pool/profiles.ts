// The figures of each profile and each layer.
import type { PoolEvaluation, ProfileResult } from "../../scenarios/pool/result.js";
import { largest } from "../../src/numeric/arrays.js";
import { formatCount, listNames } from "../../src/text.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { pointOf } from "./charts.js";

/** Up to this many profiles are drawn as bars. */
const MOST_BARS = 10;

export interface ProfileSeries {
  readonly name: string;
  readonly profiles: readonly ProfileResult[];
}

/** What a chart of profiles shows. */
export interface ProfileFigure {
  readonly title: string;
  readonly isTime: boolean;
  read(row: ProfileResult): { readonly value: number | null; readonly halfWidth?: number | null };
}

const MEAN: ProfileFigure = {
  title: "Mean response time",
  isTime: true,
  read: (row) => ({ value: row.meanResponseTime, halfWidth: row.halfWidth?.meanResponseTime }),
};
const BOTTLENECK: ProfileFigure = {
  title: "Bottleneck load",
  isTime: false,
  read: (row) => ({ value: row.bottleneck.load }),
};

/** " in the worst of 24 profiles (19:00)", to follow a load. */
export function worstCase({ profiles, worstProfile, layers, worstLayer }: PoolEvaluation): Inline {
  const parts = [
    layers && layers.length > 1 && `${formatCount(layers.length)} layers (${worstLayer})`,
    profiles && profiles.length > 1 && `${formatCount(profiles.length)} profiles (${worstProfile})`,
  ].filter(Boolean);
  return parts.length > 0 && ` in the worst of ${parts.join(" and of ")}`;
}

/** A figure over the profiles, for one design or several. Where most profiles lack it, the bottleneck's load stands in. */
export function profileChart(series: readonly ProfileSeries[], units: Units, worst?: string, wanted = MEAN): Block {
  const { profiles } = series[series.length - 1];
  if (profiles.length < 2) return false;
  const isKnown = (one: ProfileSeries): boolean =>
    one.profiles.filter((row) => wanted.read(row).value !== null).length > profiles.length / 2;
  const { title, isTime, read } = series.every(isKnown) ? wanted : BOTTLENECK;
  const values = series.flatMap((one) => one.profiles.flatMap((row) => read(row).value ?? []));
  const own = largest(profiles.map((row) => read(row).value ?? 0));
  const { label, factor } = isTime ? units.scale(own) : { label: undefined, factor: 1 };
  const titled = { file: "profiles", title: `${title} in each profile` };
  const axis = { title: label ? `${title} (${label})` : title };
  if (profiles.length <= MOST_BARS) {
    const bars = series.flatMap(({ name: group, profiles: rows }) =>
      rows.flatMap((row) => {
        const { value, halfWidth } = read(row);
        const width = halfWidth && { halfWidth: halfWidth * factor };
        return value === null ? [] : [{ label: row.name, value: value * factor, group, ...width }];
      }),
    );
    return chart({ type: "bars", ...titled, axis, bars });
  }
  const at = profiles.findIndex(({ name }) => name === worst);
  const peak = at < 0 ? null : read(profiles[at]).value;
  const log = largest(values) > 25 * own;
  return chart({
    ...{ type: "line", ...titled },
    x: { title: "Profile", names: profiles.map(({ name }) => name) },
    y: { title: `${axis.title}${log ? ", log scale" : ""}`, log },
    series: series.map(({ name, profiles: rows }) => ({
      name,
      points: rows.map((row, p) => pointOf(p, read(row).value, read(row).halfWidth, factor)),
    })),
    marks: peak === null ? [] : [{ x: at, y: peak * factor, label: "Worst" }],
  });
}

/** `before` are the same profiles under today's placement. */
export function profileSection(
  { profiles, worstProfile }: Pick<PoolEvaluation, "profiles" | "worstProfile">,
  units: Units,
  before?: readonly ProfileResult[],
  shown = MEAN,
): Block {
  if (!profiles || profiles.length < 2) return false;
  const cell = (row: ProfileResult): Inline => {
    const { value, halfWidth } = shown.read(row);
    return value === null && !row.stable ? "unstable" : shown.isTime ? units.cell(value, halfWidth) : value;
  };
  const harm = (row: ProfileResult): number[] => [
    Number(row.name === worstProfile),
    Number(!row.stable),
    shown.read(row).value ?? 0,
    row.bottleneck.load,
  ];
  const order = [...profiles.keys()].sort((a, b) => {
    const [first, second] = [harm(profiles[a]), harm(profiles[b])];
    return second.map((value, i) => value - first[i]).find((gap) => gap !== 0) ?? 0;
  });
  const rows = order.map((p) => {
    const { name, load, bottleneck } = profiles[p];
    const busiest = [percent(bottleneck.load), listNames(bottleneck.servers, 2)];
    return [name, load, ...(before ? [cell(before[p])] : []), cell(profiles[p]), ...busiest];
  });
  const overloaded = (list: readonly ProfileResult[]): number => list.filter(({ stable }) => !stable).length;
  const series = [...(before ? [{ name: "Now", profiles: before }] : []), { name: "With the plan", profiles }];
  const titles = before ? [`${shown.title} now`, "With the plan"] : [shown.title];
  return section(
    "Profiles, worst first",
    paragraph(
      md`A profile is one table of rates, such as an hour of the day. The one that binds is **${worstProfile}**.`,
      before &&
        overloaded(before) > 0 &&
        `Today's placement is overloaded in ${formatCount(overloaded(before))} of them.`,
      overloaded(profiles) > 0 && `This one is overloaded in ${formatCount(overloaded(profiles))} of them.`,
    ),
    profileChart(series, units, worstProfile, shown),
    table(["Profile", "Load", ...titles, "Bottleneck load", "Bottleneck"], rows, { most: 8 }),
  );
}

export function layerSection({ layers, worstLayer }: PoolEvaluation, units: Units): Block {
  if (!layers || layers.length < 2) return false;
  const rows = layers
    .toSorted(
      (a, b) => Number(b.name === worstLayer) - Number(a.name === worstLayer) || b.bottleneckLoad - a.bottleneckLoad,
    )
    .map(({ name, load, bottleneckLoad, stable, meanResponseTime, halfWidth }) => [
      name,
      load,
      percent(bottleneckLoad),
      load > 0 ? bottleneckLoad / load : null,
      stable ? units.cell(meanResponseTime, halfWidth?.meanResponseTime) : "unstable",
    ]);
  return section(
    "Layers, worst first",
    paragraph(
      md`Layers run one at a time on the same servers. Charts and tables of servers are those of the worst, **${worstLayer}**.`,
    ),
    table(["Layer", "Load", "Bottleneck load", "Bottleneck over mean", "Mean response time"], rows, { most: 8 }),
  );
}
