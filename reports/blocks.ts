import { largest, sum } from "../src/numeric/arrays.js";
import { formatCount } from "../src/text.js";
import type { Chart } from "./chart.js";
import { fenced, type Inline, Markdown, toLine, toMarkdown } from "./markdown.js";

/** A finished piece of Markdown or a chart. Lists nest, and false or undefined leaves nothing. */
export type Block = { readonly markdown: string } | { readonly chart: Chart } | readonly Block[] | false | undefined;

/** What one kind of result puts in each part of a report. */
export interface ReportParts {
  /** Used when the scenario has no name. */
  readonly title: string;
  /** Two or three sentences: what to do, what it gains, how much load it can still take. */
  readonly answer: readonly Inline[];
  /** What the reader must know before acting on the answer, a paragraph each. */
  readonly cautions?: readonly Inline[];
  /** One point each: exact or estimated, proven or best found, and any notes. */
  readonly certainty: readonly Inline[];
  /** Sections with the charts, then sections with the tables. */
  readonly body: readonly Block[];
  readonly assumptions: readonly Inline[];
}

const ROWS_SHOWN = 12;
/** A table with a longer cell, or wider rows, is not padded: its lines would wrap. */
const [LONGEST_PADDED, WIDEST_PADDED] = [40, 120];

export function paragraph(...sentences: readonly Inline[]): Block {
  const text = sentences.map(toMarkdown).filter(Boolean).join(" ");
  return text !== "" && { markdown: toLine(new Markdown(text)) };
}

/** A headed section, left out when it has no content. */
export function section(title: Inline, ...content: readonly Block[]): Block {
  return flatten(content).length > 0 && [{ markdown: `## ${toMarkdown(title)}` }, content];
}

export function bullets(items: readonly Inline[]): Block {
  const lines = items.map(toLine).filter(Boolean);
  return lines.length > 0 && { markdown: lines.map((line) => `- ${line}`).join("\n") };
}

export function codeBlock(text: string, language = "text"): Block {
  return { markdown: fenced(text, language) };
}

export function chart(drawing: Chart): Block {
  return { chart: drawing };
}

export interface TableOptions {
  /** The most rows to show. Default 12. */
  readonly most?: number;
  /** The file that holds the rows left out. Default `result.json`. */
  readonly fullData?: string;
}

/** A table, padded where that reads well as plain text. Columns of figures align right. Pass the worst rows first. */
export function table(
  columns: readonly Inline[],
  rows: readonly (readonly Inline[])[],
  options: TableOptions = {},
): Block {
  const { most = ROWS_SHOWN, fullData = "result.json" } = options;
  if (rows.length === 0) return false;
  const [head, ...cells] = [columns, ...rows.slice(0, most)].map((row) => row.map(toMarkdown));
  const longest = head.map((title, c) => Math.max(3, title.length, ...cells.map((row) => row[c].length)));
  const padded = largest(longest) <= LONGEST_PADDED && sum(longest) + 3 * head.length < WIDEST_PADDED;
  const widths = longest.map((length) => (padded ? length : 0));
  const right = head.map(
    (_, c) => c > 0 && cells.every((row) => /^(?:[+±-]?\d\S*(?: \S+){0,3}|–|unstable|)$/.test(row[c])),
  );
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, c) => (right[c] ? cell.padStart(widths[c]) : cell.padEnd(widths[c]))).join(" | ")} |`;
  const rule = widths.map((width, c) => "-".repeat(Math.max(2, width - 1)) + (right[c] ? ":" : "-"));
  const cut = `The first ${most} of ${formatCount(rows.length)} rows; \`${fullData}\` has them all.`;
  return [{ markdown: [head, rule, ...cells].map(line).join("\n") }, rows.length > most && { markdown: cut }];
}

export function flatten(block: Block): ({ readonly markdown: string } | { readonly chart: Chart })[] {
  if (!block) return [];
  return "markdown" in block || "chart" in block ? [block] : block.flatMap(flatten);
}
