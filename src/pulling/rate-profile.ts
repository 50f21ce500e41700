import { largest, range } from "../numeric/arrays.js";
import { formatCount, formatNumber } from "../text.js";
import { rateOfLead, type Strategy, type TableStrategy } from "./strategy.js";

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

export function tableOf(strategy: Strategy): TableStrategy {
  if (strategy.kind === "table") return strategy;
  const from = strategy.kind === "window" ? strategy.size - 1 : -1;
  const rate = rateOfLead(strategy);
  const length = strategy.kind === "proportional" ? PROPORTIONAL_REACH : 2;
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

/** Why servers that start level never settle into a working steady state, or null if they do. */
export function whyUnsettled(servers: number, table: TableStrategy): string | null {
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
  if (Number.isFinite(ceiling) || ahead < behind) return null;
  return (
    `A server far ahead works at rate ${formatNumber(ahead)}, no slower than the ${formatNumber(behind)} of one ` +
    "far behind, so nothing pulls the servers together and their leads grow without bound."
  );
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
