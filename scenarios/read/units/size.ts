import { scaled, splitAmount } from "./amount.js";

export interface SizeOptions {
  /** Takes `kb`, `mb` and so on as powers of 1024, as Elasticsearch prints them. */
  readonly binary?: boolean;
}

const PREFIXES = "kmgtp";
const SHORT = /^(?:([kmgtp])(i?)(?:b|bytes?)?|b|bytes?)$/i;
const LONG = /^(?:(k)ilo|(m)ega|(g)iga|(t)era|(p)eta|(ki|me|gi|te|pe)bi)bytes?$/i;

/** The bytes in a unit such as GB, GiB or Gi, in any letter case. */
export function bytesIn(unit: string, { binary = false }: SizeOptions = {}): number | undefined {
  const [short, long] = [SHORT.exec(unit), LONG.exec(unit)];
  if (!short && !long) return undefined;
  return (binary || short?.[2] || long?.[6] ? 1024 : 1000) ** (PREFIXES.indexOf(unit[0].toLowerCase()) + 1);
}

/** The bytes in a text such as "1.5gb". A bare number is bytes already. Undefined if it is no size. */
export function parseSize(text: string, options?: SizeOptions): number | undefined {
  const { figure, unit } = splitAmount(text.trim()) ?? { figure: text.trim(), unit: "b" };
  const bytes = bytesIn(unit, options);
  const isFigure = /^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(figure);
  return bytes === undefined || !isFigure ? undefined : scaled(Number(figure), bytes);
}

/** A size whose cell or header has a unit. It waits in the scenario until all sizes are known. */
export class Size {
  /** Whether the table ran without this size in version 0.1, so that it yields if it does not fit the others. */
  mayYield = false;

  constructor(
    readonly figure: number,
    /** The bytes in its unit. */
    readonly unit: number,
    readonly from: "cell" | "header",
  ) {}

  valueOf(): number {
    return scaled(this.figure, this.unit);
  }
}
