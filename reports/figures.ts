import type { TimeUnit } from "../scenarios/fields.js";
import { formatNumber } from "../src/text.js";
import { ABSENT } from "./markdown.js";

type Figure = number | null | undefined;

const SECONDS: Record<TimeUnit, number> = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, day: 86_400 };
const SYMBOLS: Partial<Record<TimeUnit, string>> = { us: "µs", day: "d" };

function exists(value: Figure): value is number {
  return typeof value === "number" && Number.isFinite(value);
}

/** "1.234", or "1.234 ± 0.012" for an estimate. */
export function figure(value: Figure, halfWidth?: Figure): string {
  if (!exists(value)) return ABSENT;
  return formatNumber(value) + (exists(halfWidth) ? ` ± ${formatNumber(Number(halfWidth.toPrecision(2)))}` : "");
}

/** A share as a percentage: 0.123 is "12.3%". */
export function percent(share: Figure, halfWidth?: Figure): string {
  return exists(share) ? `${figure(100 * share, exists(halfWidth) ? 100 * halfWidth : undefined)}%` : ABSENT;
}

/** Writes times and rates in the scenario's `timeUnit`, when it has one. */
export class Units {
  constructor(private readonly unit?: TimeUnit) {}

  /** The unit that suits times near `typical`, and the factor that converts to it. For a chart's axis. */
  scale(typical: number): { readonly label: string; readonly factor: number } {
    if (!this.unit) return { label: "time units", factor: 1 };
    const seconds = Math.abs(typical || 1) * SECONDS[this.unit];
    const units = Object.keys(SECONDS) as TimeUnit[];
    const best = units.findLast((unit) => seconds >= SECONDS[unit] * (SECONDS[unit] > 1 ? 2 : 1)) ?? "ns";
    return { label: SYMBOLS[best] ?? best, factor: SECONDS[this.unit] / SECONDS[best] };
  }

  /** A time for a sentence: "3.2 ms", or "0.0032 time units". */
  time(value: Figure, halfWidth?: Figure): string {
    if (!exists(value)) return ABSENT;
    const { label, factor } = this.scale(value);
    return `${figure(value * factor, exists(halfWidth) ? halfWidth * factor : undefined)} ${label}`;
  }

  /** A time for a table: "3.2 ms", or just "0.0032". */
  cell(value: Figure, halfWidth?: Figure): string {
    return this.unit ? this.time(value, halfWidth) : figure(value, halfWidth);
  }

  /** "per s", or "per time unit". */
  get per(): string {
    return `per ${this.unit === "us" ? "µs" : (this.unit ?? "time unit")}`;
  }
}
