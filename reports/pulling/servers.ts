// What the reports say of servers that differ in speed.
import type { PullingEvaluation, ServerSpeed } from "../../scenarios/pulling/result.js";
import { groupBy, largest, smallest } from "../../src/numeric/arrays.js";
import { formatCeiling } from "../../src/pulling/rate-profile.js";
import { topRate } from "../../src/pulling/strategy.js";
import { formatCount, formatNumber, listNames } from "../../src/text.js";
import { type Block, chart, paragraph, section, table } from "../blocks.js";
import type { Units } from "../figures.js";
import { percent } from "../figures.js";
import { type Inline, md } from "../markdown.js";

export type Speeds = readonly ServerSpeed[] | undefined;

const MOST_BARS = 16;

function extremes(speeds: Speeds): [slowest: number, fastest: number] {
  const rates = speeds?.map(({ rate }) => rate) ?? [1];
  return [smallest(rates), largest(rates)];
}

/** The least speed over the greatest, which is 1 for equal servers. */
export function slowestShare(speeds: Speeds): number {
  const [slowest, fastest] = extremes(speeds);
  return slowest / fastest;
}

/** Whether a strategy's rates are not the servers' own. */
export function isScaled(speeds: Speeds): boolean {
  return extremes(speeds).some((speed) => speed !== 1);
}

/** "0.8 to 1.1", or "2" where all are the same. */
export function speedRange(speeds: Speeds): string {
  return [...new Set(extremes(speeds).map(formatNumber))].join(" to ");
}

/** Whether the designs run on different servers, so that their figures differ for more than their strategies. */
export function differInSpeeds(designs: readonly { readonly speeds?: Speeds }[]): boolean {
  const key = (speeds: Speeds): string =>
    slowestShare(speeds) === 1 ? `${extremes(speeds)[0]}` : `${speeds?.map(({ rate }) => rate).sort()}`;
  return new Set(designs.map(({ speeds }) => key(speeds))).size > 1;
}

function describeLimits({ speeds = [], servers, strategy, rateCeiling }: PullingEvaluation, units: Units): Block {
  const [slowest] = extremes(speeds);
  const names = speeds.filter(({ rate }) => rate === slowest).map(({ name }) => name);
  const rate = strategy.kind === "bimodal" ? "slow rate" : "last rate of the table";
  return paragraph(
    md`To stay in step, every server must finish as many jobs as the slowest (${listNames(names, 3)}),`,
    md`so T cannot pass ${servers * slowest * topRate(strategy)} jobs ${units.per} with this top rate.`,
    rateCeiling !== undefined &&
      md`The ${rate} must stay below **${formatCeiling(rateCeiling)}**, or the fastest server outruns the slowest for good.`,
  );
}

/** Servers of one speed have the same figures, so they share a row. The slowest, which hold the rest back, come first. */
export function serverSection(evaluation: PullingEvaluation, units: Units): Block {
  const { speeds, serverFigures = [] } = evaluation;
  if (slowestShare(speeds) === 1) return false;
  const groups = [...groupBy(serverFigures, ({ rate }) => rate).values()].sort((a, b) => a[0].rate - b[0].rate);
  const rows = groups.map(([first, ...others]) => ({
    ...first,
    // Below this a mean is rounding, left from leads that cancel.
    meanLead: Math.abs(first.meanLead) < (1e-9 * (evaluation.balance ?? 0)) / evaluation.servers ? 0 : first.meanLead,
    name:
      others.length > 1
        ? `${first.name} and ${formatCount(others.length)} more`
        : listNames([first, ...others].map(({ name }) => name)),
  }));
  const picture = { file: "servers", title: "Mean lead of each server (below 0 is behind)" };
  const axis = { title: "Mean lead (jobs)" };
  const points = rows.map(({ rate, meanLead }) => ({ x: rate, y: meanLead }));
  return section(
    "Fast and slow servers",
    describeLimits(evaluation, units),
    chart(
      rows.length <= MOST_BARS
        ? { ...picture, type: "bars", axis, bars: rows.map(({ name, meanLead }) => ({ label: name, value: meanLead })) }
        : {
            ...picture,
            type: "line",
            x: { title: "Speed", log: slowestShare(speeds) < 0.05 },
            y: axis,
            series: [{ name: "lead", points, style: points.length > 200 ? "line" : "dots" }],
          },
    ),
    table(
      ["Server", "Speed", "Mean lead (jobs)", "Share of its full speed used"],
      rows.map(({ name, rate, meanLead, efficiency }): Inline[] => [name, rate, meanLead, percent(efficiency)]),
    ),
  );
}
