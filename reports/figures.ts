import type { TimeUnit } from "../scenarios/fields.js";
import { formatNumber, formatSize } from "../src/text.js";
import { ABSENT } from "./markdown.js";

type Figure = number | null | undefined;

const SECONDS: Record<TimeUnit, number> = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, day: 86_400 };
const SYMBOLS: Partial<Record<TimeUnit, string>> = { us: "µs", day: "d" };

function exists(value: Figure): value is number {
  return typeof value === "number" && Number.isFinite(value);
}

/** "1.234", or for an estimate "1.234 ± 0.012" and "48.3 ± 2.1": no digit is finer than the interval's last. */
export function figure(value: Figure, halfWidth?: Figure): string {
  if (!exists(value)) return ABSENT;
  if (!exists(halfWidth)) return formatNumber(value);
  const width = Number(halfWidth.toPrecision(2));
  const digits = width > 0 && value !== 0 ? magnitude(value) - magnitude(width) + 2 : 4;
  return `${formatNumber(Number(value.toPrecision(Math.min(4, Math.max(1, digits)))))} ± ${formatNumber(width)}`;
}

function magnitude(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)));
}

/** A share as a percentage of three digits: 0.1234 is "12.3%". One that is nearly whole keeps more, not to read as 100%. */
export function percent(share: Figure, halfWidth?: Figure): string {
  if (!exists(share)) return ABSENT;
  const rounded = Number((100 * share).toPrecision(3));
  if (exists(halfWidth)) return `${figure(rounded, 100 * halfWidth)}%`;
  const gap = Math.abs(100 * share - 100);
  if (rounded !== 100 || gap < 1e-7) return `${formatNumber(rounded)}%`;
  return `${Number((100 * share).toFixed(Math.max(1, -magnitude(gap))))}%`;
}

/** Writes times, rates and sizes in the scenario's units, when it has them. */
export class Units {
  constructor(
    readonly unit?: TimeUnit,
    readonly sizeUnit?: "bytes",
  ) {}

  /** "412 GB", or a plain number. */
  size(value: number): string {
    return formatSize(value, this.sizeUnit);
  }

  /** The unit that suits sizes near `typical`, if they have one, and the factor that converts to it. */
  sizeScale(typical: number): { readonly label?: string; readonly factor: number } {
    if (!this.sizeUnit) return { factor: 1 };
    const power = Math.max(0, Math.min(6, Math.floor(Math.log10(typical || 1) / 3)));
    return { label: this.size(1000 ** power).split(" ")[1], factor: 1000 ** -power };
  }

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
