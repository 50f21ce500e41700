/** The lists that a written scenario may keep in tables beside it. */
export const LISTS_IN_TABLES = ["servers", "jobs", "profiles"] as const;

export type ListInTable = (typeof LISTS_IN_TABLES)[number];

export function designTableName(list: ListInTable): string {
  return `design-${list}.csv`;
}

/** Every file that a design's scenario may take. */
export const DESIGN_SCENARIO_FILES: readonly string[] = ["design.yaml", ...LISTS_IN_TABLES.map(designTableName)];
