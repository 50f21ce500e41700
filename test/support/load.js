import { join } from "node:path";
import { loadScenario } from "../../scenarios/load.ts";
import { scratch } from "./command.js";

export const SERVERS = ["n1", "n2", "n3"].map((name) => ({ name }));

/** Loads a pool scenario with these keys, beside the given files, and adds its warnings as one text. */
export async function loadPool(keys, files = {}, set = []) {
  const warnings = [];
  const folder = scratch({ "s.json": { model: "pool", servers: SERVERS, ...keys }, ...files });
  const scenario = await loadScenario(join(folder, "s.json"), { set, onWarning: (message) => warnings.push(message) });
  return { ...scenario, warnings: warnings.join("\n") };
}

/** As `loadPool`, with one list in a table. */
export function loadTable(list, content, keys = {}) {
  return loadPool({ ...keys, [list]: "table.txt" }, { "table.txt": content });
}
