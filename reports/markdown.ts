import { formatNumber } from "../src/text.js";

/** Text that is already Markdown. Any plain string is escaped on its way into a report. */
export class Markdown {
  constructor(readonly source: string) {}
}

/** Null stands for a figure that does not exist; false and undefined leave nothing. */
export type Inline = Markdown | string | number | null | undefined | false | readonly Inline[];

export const ABSENT = "–";

function escapeText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Zl}\p{Zp}\u202A-\u202E\u2066-\u2069]+/gu, " ")
    .replace(/[\\`*[\]<>|&~$@]|:(?=\/\/|[\w+-]+:)|(?<=www)\.|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|#(?=#*$)/giu, "\\$&");
}

export function toMarkdown(value: Inline): string {
  if (value === undefined || value === false) return "";
  if (value instanceof Markdown) return value.source;
  if (typeof value === "string") return escapeText(value);
  if (typeof value === "number" && Number.isFinite(value)) return formatNumber(value);
  return Array.isArray(value) ? value.map(toMarkdown).join("") : ABSENT;
}

/** A template whose own text is Markdown, and whose values are escaped text or four-digit numbers. */
export function md(parts: TemplateStringsArray, ...values: readonly Inline[]): Markdown {
  return new Markdown(parts.map((part, i) => part + toMarkdown(values[i])).join(""));
}

/** Inline text made safe to start a line, where a name such as `# 1` or `- a` would open a block. */
export function toLine(value: Inline): string {
  return toMarkdown(value)
    .trim()
    .replace(/^(?=#|[+-](?:\s|$)|--|==)/, "\\")
    .replace(/^(\d+)([.)](?:\s|$))/, "$1\\$2");
}

export function fenced(text: string, language = ""): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
