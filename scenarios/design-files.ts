// A scenario as files: a short YAML text, with its long lists in tables beside it.
import { designTableName, LISTS_IN_TABLES, type ListInTable } from "./design-names.js";
import { listToTable } from "./list-table.js";
import type { DesignTable } from "./outcome.js";
import type { Scenario } from "./schema.js";
import type { Tree } from "./tree.js";
import { dataToYaml, isLonger, LARGE_SCENARIO, tableToCsv } from "./write.js";

export interface TextFile {
  readonly file: string;
  readonly content: string;
}

/**
 * The scenario's own file first, then its tables. `tableName` names the table of each list that should have one.
 * A list stays in the scenario if a table could not give it back unchanged.
 */
export function scenarioFiles(
  scenario: Scenario,
  file: string,
  tableName: (list: ListInTable, entries: readonly unknown[]) => string | undefined,
): TextFile[] {
  const data: Tree = { ...scenario };
  const tables: TextFile[] = [];
  for (const list of LISTS_IN_TABLES) {
    const entries = data[list];
    const name = Array.isArray(entries) ? tableName(list, entries) : undefined;
    const table = name === undefined ? undefined : listToTable(list, entries as Tree[], name);
    if (!table) continue;
    data[list] = table.file;
    tables.push({ file: table.file, content: tableToCsv(table) });
  }
  return [{ file, content: dataToYaml(data) }, ...tables];
}

/** The files of a search's design. */
export function designFiles(scenario: Scenario | null, tables: readonly DesignTable[]): TextFile[] {
  const isLarge = isLonger(scenario, LARGE_SCENARIO);
  const tableName = (list: ListInTable, entries: readonly unknown[]): string | undefined =>
    isLarge && isLonger(entries, LARGE_SCENARIO / 10) ? designTableName(list) : undefined;
  // A table that is read without its scenario must say itself that its sizes are bytes.
  const inBytes = scenario?.model === "pool" && scenario.sizeUnit === "bytes";
  const withUnit = (column: string): string => (inBytes && column === "size" ? "size (bytes)" : column);
  return [
    ...(scenario ? scenarioFiles(scenario, "design.yaml", tableName) : []),
    ...tables.map((table) => ({
      file: table.file,
      content: tableToCsv({ ...table, columns: table.columns.map(withUnit) }),
    })),
  ];
}
