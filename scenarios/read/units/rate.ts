import type { TimeUnit } from "../../fields.js";
import { timeUnitOf } from "./time.js";

export interface RateUnit {
  readonly times: number;
  readonly per?: TimeUnit;
}

/** A lone "m" is left out: dashboards mean a thousandth by it, and people a million. */
const MULTIPLIERS = new Map(Object.entries({ k: 1e3, K: 1e3, M: 1e6, Mil: 1e6, G: 1e9, Bil: 1e9 }));
const COUNTED =
  "req|request|op|operation|q|query|queries|call|msg|message|event|token|tok|job|tx|txn|hit|r|rd|read|w|wr|write|io|c";
const PER = new RegExp(`^(?:(?:${COUNTED})s?)? ?(?:/|per ) ?(\\p{L}+)$`, "iu");
const SHORT = /^(?:[qrtwo]|io|op)p([sm])$/i;

/** What a unit such as "k", "req/s", "rpm" or "K ops/s" says. Bytes a second are no count of requests. */
export function rateUnitOf(unit: string): RateUnit | undefined {
  const text = unit.replace(/\s+/g, " ");
  const per = periodOf(text);
  if (per) return { times: 1, per };
  const [, prefix = "", rest = ""] = /^(Mil|Bil|[kKMG]) ?(.*)$/.exec(text) ?? [];
  const times = MULTIPLIERS.get(prefix);
  return times && (rest === "" || periodOf(rest)) ? { times, per: periodOf(rest) } : undefined;
}

function periodOf(text: string): TimeUnit | undefined {
  return timeUnitOf((PER.exec(text) ?? SHORT.exec(text))?.[1].toLowerCase() ?? "");
}
