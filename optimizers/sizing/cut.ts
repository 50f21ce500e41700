import { largest, sum } from "../../src/numeric/arrays.js";
import type { Fleet } from "./fleet.js";

/** A condition that a fleet must meet: what its servers give, one figure for each type, adds up to what is needed. */
export interface Cut {
  /** None is negative, so a larger fleet meets whatever a smaller one does. */
  readonly gives: readonly number[];
  readonly needs: number;
  /** Whether it must hold without any one server too. */
  readonly spare?: boolean;
  /** What falls short, as in "storage", and the keys behind it. */
  readonly what: string;
  readonly rules: readonly string[];
}

const ROUNDING = 1e-9;

export function holds({ gives, needs, spare }: Cut, fleet: Fleet): boolean {
  const lost = spare ? largest([0, ...gives.filter((_, t) => fleet[t] > 0)]) : 0;
  return sum(gives.map((each, t) => (fleet[t] > 0 ? each * fleet[t] : 0))) - lost >= needs * (1 - ROUNDING);
}

/** No server counts for more than all that is needed, which also keeps the figures finite. */
export function clipped(cut: Cut): Cut {
  return { ...cut, gives: cut.gives.map((each) => Math.max(0, Math.min(each, cut.needs))) };
}
