import type { Strategy } from "../../src/pulling/strategy.js";
import { formatCount, formatNumber, plural } from "../../src/text.js";
import { type Speeds, slowestShare } from "./servers.js";

const MOST_RUNS_SHOWN = 6;

/** A rate with as many digits as tell it from its ceiling, since the gap between them sets the imbalance. */
function describeRate(rate: number, ceiling: number): string {
  const gap = Math.abs(1 - rate / ceiling);
  if (!(gap > 1e-15 && gap < 0.01)) return formatNumber(rate);
  return String(Number(rate.toPrecision(Math.min(16, 2 + Math.ceil(-Math.log10(gap))))));
}

/** "1 up to lead 0, then 0.1": a table by its runs of equal rates. */
function describeTable(from: number, rates: readonly number[], speeds: Speeds): string {
  const ends = rates.flatMap((rate, i) => (rate !== rates[i + 1] ? [i] : []));
  if (ends.length === 1) return `${formatNumber(rates[0])} at every lead`;
  if (ends.length > MOST_RUNS_SHOWN) return `${plural(rates.length, "rate")} from lead ${from}`;
  const runs = ends.map((end, i) => {
    const rate = describeRate(rates[end], rates[0] * (i === ends.length - 1 ? slowestShare(speeds) : 1));
    if (i === ends.length - 1) return `then ${rate}`;
    return `${rate} ${i > 0 && end === ends[i - 1] + 1 ? "at" : "up to"} lead ${from + end}`;
  });
  return runs.join(", ");
}

/** A strategy's keys, for a table's cell. */
export function describeSetting(strategy: Strategy, speeds: Speeds): string {
  switch (strategy.kind) {
    case "bimodal":
      return `slow ${describeRate(strategy.slow, strategy.fast * slowestShare(speeds))}, fast ${formatNumber(strategy.fast)}`;
    case "proportional":
      return `rate ${formatNumber(strategy.rate)}`;
    case "window":
      return `size ${formatCount(strategy.size)}, rate ${formatNumber(strategy.rate)}`;
    case "table":
      return describeTable(strategy.from, strategy.rates, speeds);
  }
}

/** What a server does, to follow "each server works at". */
export function describeRule(strategy: Strategy, speeds: Speeds): string {
  switch (strategy.kind) {
    case "bimodal":
      return `rate ${formatNumber(strategy.fast)} while it is behind the next server, and at ${describeRate(strategy.slow, strategy.fast * slowestShare(speeds))} otherwise`;
    case "proportional":
      return `rate ${formatNumber(strategy.rate)}, divided by n + 1 while it is n jobs ahead of the next server`;
    case "window":
      return `rate ${formatNumber(strategy.rate)}, pausing while it is ${plural(strategy.size, "job")} ahead of the next server`;
    case "table":
      return `a rate set by its lead, the jobs that it is ahead of the next server: ${describeSetting(strategy, speeds)}`;
  }
}
