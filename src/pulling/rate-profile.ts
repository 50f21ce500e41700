import { LimitError } from "../errors.js";
import { largest, range } from "../numeric/arrays.js";
import { isStableLoad } from "../stability.js";
import { formatCount, formatNumber } from "../text.js";
import { isEqual, type Ring, rateCeiling } from "./ring.js";
import { PULLING_LIMITS, rateOfLead, type Strategy, type TableStrategy } from "./strategy.js";

/** A rate function in the form that the solvers take. Every rate is above 0, except that `ahead` may be 0. */
export interface RateProfile {
  /** The rate at every lead below `start`. */
  readonly behind: number;
  readonly start: number;
  /** The rates at `start` and the leads after it. */
  readonly steps: readonly number[];
  /** The rate at every lead past the steps. */
  readonly ahead: number;
}

/** A lead of 64 has a probability under 1e-75 in the proportional strategy, so later rates change no digit. */
const PROPORTIONAL_REACH = 64;

/** A faster server's lead is about Poisson, with a mean under twice its speed over the slowest one's. */
function proportionalReach(ring: Ring): number {
  if (isEqual(ring)) return PROPORTIONAL_REACH;
  const [ratio, most] = [ring.fastest / ring.slowest, PULLING_LIMITS.proportionalSpeedRatio];
  if (ratio <= most * (1 + 1e-9)) return Math.ceil(2 * ratio + 14 * Math.sqrt(ratio) + 24);
  throw new LimitError(
    `The speeds differ by a factor of ${formatNumber(ratio)}, and the proportional strategy takes at most ${formatCount(most)}.`,
    "Use a window, which takes any speeds.",
    ["servers"],
  );
}

export function tableOf(ring: Ring, strategy: Strategy): TableStrategy {
  if (strategy.kind === "table") return strategy;
  const from = strategy.kind === "window" ? strategy.size - 1 : -1;
  const rate = rateOfLead(strategy);
  const length = strategy.kind === "proportional" ? proportionalReach(ring) : 2;
  return { kind: "table", from, rates: range(length).map((i) => rate(from + i)) };
}

/** The leads nearest to 0 at which a server stops: `ceiling` is 0 or more, `trap` is negative. */
function findStops({ from, rates }: TableStrategy): { ceiling: number; trap: number } {
  let ceiling = Number.POSITIVE_INFINITY;
  let trap = Number.NEGATIVE_INFINITY;
  for (const [i, rate] of rates.entries()) {
    if (rate > 0) continue;
    if (from + i >= 0 || i === rates.length - 1) ceiling = Math.min(ceiling, i === 0 ? 0 : Math.max(0, from + i));
    if (from + i < 0 || i === 0) trap = Math.max(trap, i === rates.length - 1 ? -1 : Math.min(-1, from + i));
  }
  return { ceiling, trap };
}

/** The ceiling that these speeds put on a strategy's rate far ahead. Null where servers are equal, or ever stop. */
export function ceilingOf(ring: Ring, strategy: Strategy): number | null {
  if (isEqual(ring) || strategy.kind === "proportional") return null;
  const { rates } = tableOf(ring, strategy);
  return rates.includes(0) ? null : rateCeiling(ring, rates[0]);
}

/** Why servers that start level never settle into a working steady state, or null if they do. */
export function whyUnsettled(ring: Ring, table: TableStrategy): string | null {
  const { servers, slowest, fastest } = ring;
  const { ceiling, trap } = findStops(table);
  if (ceiling === 0) return "The rate at a lead of 0 is 0, and all servers start level, so none ever fetches a job.";
  // A server falls furthest behind when all the others stand at the ceiling.
  if (Number.isFinite(trap) && trap >= -(servers - 1) * ceiling) {
    return (
      `The rate at a lead of -${formatCount(-trap)} is 0. A server that falls that far behind stops there, ` +
      "so it can never catch up with its successor."
    );
  }
  const [behind, ahead] = [table.rates[0], table.rates[table.rates.length - 1]];
  if (Number.isFinite(ceiling) || settles(ring, behind, ahead)) return null;
  if (isEqual(ring)) {
    return (
      `A server far ahead works at rate ${formatNumber(slowest * ahead)}, no slower than the ${formatNumber(slowest * behind)} of one ` +
      "far behind, so nothing pulls the servers together and their leads grow without bound."
    );
  }
  return (
    `Even when far ahead, the fastest server works at rate ${formatNumber(fastest * ahead)}, no slower than the ` +
    `${formatNumber(slowest * behind)} of the slowest when far behind, so their leads grow without bound. ` +
    `Keep the strategy's rate far ahead below ${formatCeiling(rateCeiling(ring, behind))}, or use a window, which suits any speeds.`
  );
}

/** Whether servers with these rates far behind and far ahead stay together. Products of speeds and rates round. */
export function settles(ring: Ring, behind: number, ahead: number): boolean {
  return isEqual(ring) ? ahead < behind : isStableLoad(ahead / rateCeiling(ring, behind));
}

/** Rounded down, so that every rate below the figure shown is safe. */
export function formatCeiling(ceiling: number): string {
  const unit = 10 ** (Math.floor(Math.log10(ceiling)) - 3);
  return formatNumber(Math.floor((ceiling / unit) * (1 + 1e-14)) * unit);
}

/** The profile of a table that settles, without the rates that are out of reach. */
export function profileOf(table: TableStrategy): RateProfile {
  const { ceiling, trap } = findStops(table);
  const top = largest(table.rates);
  const reached = table.rates.slice(0, ceiling - table.from + 1);
  const rates = reached.map((rate, i) => (table.from + i <= trap ? top : rate));
  const [behind, ahead] = [rates[0], rates[rates.length - 1]];
  const first = rates.findIndex((rate) => rate !== behind);
  const last = rates.findLastIndex((rate) => rate !== ahead);
  return { behind, start: table.from + first, steps: rates.slice(first, last + 1), ahead };
}
