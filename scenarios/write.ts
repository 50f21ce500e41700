import { Document, isScalar, type ScalarTag, visit } from "yaml";
import { looksLikeNoData, namesToCell, textToCell } from "./cell-text.js";
import type { DesignTable } from "./outcome.js";
import type { Scenario } from "./schema.js";
import { isTree } from "./tree.js";
import { jsonPieces } from "./write-json.js";

/** Past this size a scenario is written in YAML's JSON subset, which reads back fifty times faster. */
export const LARGE_SCENARIO = 300_000;

/** YAML 1.1 takes `1e-7` for text, and needs `1.0e-7`. */
const EXPONENT: ScalarTag = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  test: /^-?\d\.0e[-+]\d+$/,
  identify: (value) => typeof value === "number" && /^-?\de/.test(String(value)),
  resolve: Number,
  stringify: ({ value }) => String(value).replace("e", ".0e"),
};

const ROWS_A_BLOCK = 2000;

/** A word that ends in a digit is no formula, comment or total. */
const PLAIN = /^(?:\w[\w./-]*)?\d$/;

/** Characters that JSON leaves as they are, but that YAML readers refuse or take for line ends. */
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;

export function escapeUnprintable(quoted: string): string {
  return quoted.replace(UNPRINTABLE, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The scenario as one text, with all its lists in it. */
export function scenarioToYaml(scenario: Scenario): string {
  return dataToYaml(scenario);
}

/** As `scenarioToYaml`, for a scenario whose lists may be paths. */
export function dataToYaml({ $schema: _, model, ...keys }: Readonly<Record<string, unknown>>): string {
  const data = { version: 1, model, ...keys };
  if (isLonger(data, LARGE_SCENARIO)) {
    const mend = (token: string): string => (token[0] === '"' ? token : token.replace("e", ".0e"));
    return escapeUnprintable([...jsonPieces(data)].join("").replace(/"(?:[^"\\]|\\.)*"|(?<![\d.])\de(?=[-+])/g, mend));
  }
  const document = new Document(data, {
    aliasDuplicateObjects: false,
    compat: "yaml-1.1",
    customTags: (tags) => [EXPONENT, ...tags],
  });
  visit(document, {
    Collection(key, node, parents) {
      const isEntry = typeof key === "number" && parents.length > 3;
      const isLong = node.items.some((item) => !isScalar(item) && JSON.stringify(item).length > 200);
      if (parents.length > 1 && (node.items.every(isScalar) || (isEntry && !isLong))) node.flow = true;
    },
    Scalar(_key, node) {
      const { value } = node;
      if (typeof value === "string" && (/^(?:<<|=)$|\p{Cc}/u.test(value) || value.search(UNPRINTABLE) >= 0))
        node.type = "QUOTE_DOUBLE";
    },
  });
  const style = { lineWidth: 0, flowCollectionPadding: false, blockQuote: false, doubleQuotedAsJSON: true };
  return escapeUnprintable(document.toString(style));
}

/** Whether a value's JSON would have more than `most` characters, told without writing it all. */
export function isLonger(data: unknown, most: number): boolean {
  let left = most;
  const spends = (value: unknown): boolean => {
    if (Array.isArray(value)) return value.some(spends);
    if (isTree(value)) return Object.keys(value).some((key) => spends(key) || spends(value[key]));
    left -= (JSON.stringify(value)?.length ?? 0) + 1;
    return left < 0;
  };
  return spends(data);
}

/**
 * The CSV text of a design's table.
 *
 * @param table One of the `tables` that `optimizeDesign` gives.
 * @example
 * console.log(tableToCsv({ file: "placement.csv", columns: ["name", "servers"], rows: [["search", ["1", "2"]]] }));
 */
export function tableToCsv({ columns, rows }: DesignTable): string {
  // Semicolons, tabs and bars are quoted too, for readers that split on them.
  const quoted = (text: string, always = false): string =>
    always || /[",;|\t\n]/.test(text) ? `"${text.includes('"') ? text.replaceAll('"', '""') : text}"` : text;
  const cell = (value: DesignTable["rows"][number][number], position: number): string => {
    if (value === null || value === undefined) return "";
    if (typeof value === "object") return quoted(namesToCell(value));
    if (typeof value !== "string") return `${value}`;
    // Most names need no care, and a large design has a million cells.
    if (PLAIN.test(value) && value !== columns[position]) return value;
    return quoted(textToCell(value), value !== "" && (value === columns[position] || looksLikeNoData(value)));
  };
  const header = columns.map((column) => quoted(textToCell(column)));
  // Block by block, so that a million lines are never held as strings of their own.
  const blocks = [header.join(",")];
  for (let start = 0; start < rows.length; start += ROWS_A_BLOCK)
    blocks.push(
      rows
        .slice(start, start + ROWS_A_BLOCK)
        .map((row) => row.map(cell).join(","))
        .join("\n"),
    );
  return [...blocks, ""].join("\n");
}
