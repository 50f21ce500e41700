import { requireInteger, requireNonNegative, requirePositive } from "../checks.js";
import { InputError, LimitError } from "../errors.js";
import { largest, smallest } from "../numeric/arrays.js";
import { formatCount, formatNumber } from "../text.js";

/** `fast` (μ) while the server is behind its successor, and `slow` (η) otherwise. */
export interface BimodalStrategy {
  readonly kind: "bimodal";
  readonly slow: number;
  readonly fast: number;
}

/** `rate` / (lead + 1) at a lead of 0 or more, and `rate` below. */
export interface ProportionalStrategy {
  readonly kind: "proportional";
  readonly rate: number;
}

/** `rate` while the lead is under `size`, and paused otherwise. */
export interface WindowStrategy {
  readonly kind: "window";
  readonly rate: number;
  readonly size: number;
}

/** One rate a lead, starting at `from`. The first and last rates extend outward. */
export interface TableStrategy {
  readonly kind: "table";
  readonly from: number;
  readonly rates: readonly number[];
}

/** How a server sets its rate from its lead: the jobs that it has fetched beyond its successor on a ring. */
export type Strategy = BimodalStrategy | ProportionalStrategy | WindowStrategy | TableStrategy;

/** λ(n): the rate of a server whose lead is n. */
export type RateOfLead = (lead: number) => number;

/** Servers on a ring that pull from one queue, which is never empty. */
export interface PullingServers {
  readonly servers: number;
  /** One for each server, in ring order. A speed multiplies the strategy's rates. Default 1. */
  readonly speeds?: readonly number[];
}

export const PULLING_LIMITS = {
  servers: 10_000_000,
  lead: 1_000_000_000,
  tableRates: 100_000,
  /** Servers whose speeds are given one by one. */
  listedServers: 100_000,
  /** In an exact evaluation, whose cost grows with their number. */
  distinctSpeeds: 20_000,
  /** The greatest speed over the least. */
  speedRatio: 1e60,
  /** The same under the proportional strategy, where a lead grows to about this ratio. */
  proportionalSpeedRatio: 1e6,
  /** Distinct speeds, times the leads at which the rate changes. */
  speedsTimesRates: 10_000_000,
  /** On unequal servers, the least share by which the rate far ahead must stay below its ceiling. */
  ceilingGap: 1e-10,
} as const;

/**
 * A strategy as a function from a server's lead to its rate.
 *
 * @param strategy A strategy with all its keys.
 * @example
 * const rate = rateOfLead({ kind: "bimodal", slow: 0.5, fast: 1 });
 * console.log(rate(-1), rate(0)); // 1 0.5
 */
export function rateOfLead(strategy: Strategy): RateOfLead {
  switch (strategy.kind) {
    case "bimodal":
      return (lead) => (lead < 0 ? strategy.fast : strategy.slow);
    case "proportional":
      return (lead) => (lead < 0 ? strategy.rate : strategy.rate / (lead + 1));
    case "window":
      return (lead) => (lead < strategy.size ? strategy.rate : 0);
    case "table":
      return (lead) => strategy.rates[Math.max(0, Math.min(strategy.rates.length - 1, lead - strategy.from))];
  }
}

/** The highest rate that the strategy ever asks of a server. */
export function topRate(strategy: Strategy): number {
  if (strategy.kind === "bimodal") return Math.max(strategy.fast, strategy.slow);
  return strategy.kind === "table" ? strategy.rates.reduce((a, b) => Math.max(a, b)) : strategy.rate;
}

function checkServerCount(servers: number): void {
  if (!(Number.isInteger(servers) && servers >= 2)) {
    const fix = "Give a whole number, 2 or more: each server paces itself against another.";
    throw new InputError(`Got ${servers}.`, fix, ["servers"]);
  }
  if (servers > PULLING_LIMITS.servers) {
    const problem = `Got ${formatCount(servers)} servers, and the limit is ${formatCount(PULLING_LIMITS.servers)}.`;
    throw new LimitError(problem, "Use the limit: the figures for each server no longer change there.", ["servers"]);
  }
}

export function checkListedCount(servers: number): void {
  if (servers <= PULLING_LIMITS.listedServers) return;
  const problem = `Got ${formatCount(servers)} servers with speeds, and the limit is ${formatCount(PULLING_LIMITS.listedServers)}.`;
  throw new LimitError(problem, "List fewer, or give equal servers as a count.", ["servers"]);
}

export function checkServers({ servers, speeds }: PullingServers): void {
  checkServerCount(servers);
  if (speeds === undefined) return;
  if (speeds?.length !== servers) {
    const problem = Array.isArray(speeds) ? `Its length is ${formatCount(speeds.length)}.` : "It is not a list.";
    throw new InputError(problem, `List one speed for each of the ${formatCount(servers)} servers.`, ["speeds"]);
  }
  checkListedCount(servers);
  for (let k = 0; k < servers; k++) requirePositive(speeds[k], ["speeds", k]);
  // Twice the limit, so that rounding never refuses speeds that are just at it.
  if (largest(speeds) / smallest(speeds) > 2 * PULLING_LIMITS.speedRatio) {
    const problem = `The speeds differ by a factor of over ${formatNumber(PULLING_LIMITS.speedRatio)}, the limit.`;
    throw new LimitError(problem, "Check that they are all in one unit.", ["speeds"]);
  }
}

export function checkStrategy(strategy: Strategy): void {
  switch (strategy?.kind) {
    case "bimodal":
      requireNonNegative(strategy.slow, ["strategy", "slow"]);
      requirePositive(strategy.fast, ["strategy", "fast"]);
      break;
    case "proportional":
      requirePositive(strategy.rate, ["strategy", "rate"]);
      break;
    case "window":
      requirePositive(strategy.rate, ["strategy", "rate"]);
      requireInteger(strategy.size, 1, PULLING_LIMITS.lead, ["strategy", "size"]);
      break;
    case "table":
      checkTable(strategy);
      break;
    default:
      throw new InputError("Unknown kind of strategy.", "Use bimodal, proportional, window or table.", [
        "strategy",
        "kind",
      ]);
  }
}

function checkTable({ from, rates }: TableStrategy): void {
  const path = ["strategy", "rates"];
  if (!(rates?.length > 0)) throw new InputError("The table is empty.", "Give one rate a lead, as in [1, 0.5].", path);
  if (rates.length > PULLING_LIMITS.tableRates) {
    const problem = `Got ${formatCount(rates.length)} rates, and the limit is ${formatCount(PULLING_LIMITS.tableRates)}.`;
    throw new LimitError(problem, "Shorten the table: its first and last rates extend outward.", path);
  }
  for (let i = 0; i < rates.length; i++) requireNonNegative(rates[i], [...path, i]);
  requireInteger(from, -PULLING_LIMITS.lead, PULLING_LIMITS.lead, ["strategy", "from"]);
}
