import { percent } from "../figures.js";

/** A share as a percentage of three digits. */
export function share(value: number): string {
  return percent(Number(value.toPrecision(3)));
}

/** "12.3% less than" or "the same as": how a value stands to a reference. */
export function shareAgainst(value: number, reference: number): string {
  const change = value / reference - 1;
  if (Math.abs(change) < 5e-5) return "the same as";
  return `${share(Math.abs(change))} ${change < 0 ? "less" : "more"} than`;
}
