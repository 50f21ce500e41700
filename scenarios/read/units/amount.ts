/** A figure as typed, apart from the unit that follows it. */
export interface Amount {
  readonly figure: string;
  readonly unit: string;
}

const AMOUNT = /^([-+−]?[\d.,'’\s]*\d\.?(?:e[-+]?\d+)?)\s*([\p{L}/].*)$/iu;
const LONGEST = 100;

/** Splits "1.5 GB". Undefined if the text is not a figure with a unit. */
export function splitAmount(text: string): Amount | undefined {
  const last = text.charCodeAt(text.length - 1);
  if (last <= 57 || text.length > LONGEST) return undefined;
  const [, figure, unit] = AMOUNT.exec(text) ?? [];
  return figure === undefined ? undefined : { figure, unit };
}

/** `figure × times ÷ over`, without the last-digit noise that would make 1.1 GB 1100000000.0000002 bytes. */
export function scaled(figure: number, times: number, over = 1): number {
  if (times === over) return figure;
  const value = (figure * times) / over;
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

/** The unit in a header's brackets, as in "Rate (req/s)". */
export function bracketed(header: string): string | undefined {
  return /[([]([^()[\]]*)[)\]]/.exec(header.slice(0, 200))?.[1].trim().replace(/^in /i, "");
}
