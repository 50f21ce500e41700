import { Document, isScalar, visit } from "yaml";
import { namesToCell, textToCell } from "./cell-text.js";
import type { DesignTable } from "./outcome.js";
import type { Scenario } from "./schema.js";

/** Past this size a scenario is written in YAML's JSON subset, which reads back fifty times faster. */
const LARGE_SCENARIO = 300_000;

export function scenarioToYaml(scenario: Scenario): string {
  const { $schema: _, model, ...keys } = scenario;
  const data = { version: 1, model, ...keys };
  if (JSON.stringify(data).length > LARGE_SCENARIO) return toJson(data);
  const document = new Document(data, { aliasDuplicateObjects: false, compat: "yaml-1.1" });
  visit(document, {
    Collection(key, node, parents) {
      const isEntry = typeof key === "number" && parents.length > 3;
      const isLong = node.items.some((item) => !isScalar(item) && JSON.stringify(item).length > 200);
      if (parents.length > 1 && (node.items.every(isScalar) || (isEntry && !isLong))) node.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false, blockQuote: false });
}

/** JSON with each entry of a list on one line: easy to read and to diff, and small when there are many. */
export function toJson(data: unknown): string {
  const write = (value: unknown, indent: string): string => {
    if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
    const inner = `${indent}  `;
    if (Array.isArray(value)) {
      if (typeof value[0] !== "object" || value[0] === null) return JSON.stringify(value);
      return `[\n${inner}${value.map((item) => JSON.stringify(item)).join(`,\n${inner}`)}\n${indent}]`;
    }
    const present = Object.entries(value).filter(([, item]) => item !== undefined);
    const lines = present.map(([key, item]) => `${inner}${JSON.stringify(key)}: ${write(item, inner)}`);
    return lines.length ? `{\n${lines.join(",\n")}\n${indent}}` : "{}";
  };
  return `${write(data, "")}\n`;
}

export function tableToCsv({ columns, rows }: DesignTable): string {
  const cell = (value: DesignTable["rows"][number][number]): string => {
    if (value === null || value === undefined) return "";
    const text =
      typeof value === "object" ? namesToCell(value) : typeof value === "string" ? textToCell(value) : `${value}`;
    // Semicolons and tabs are quoted too, for spreadsheets that split on them.
    return /[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${[columns, ...rows].map((row) => row.map(cell).join(",")).join("\n")}\n`;
}
