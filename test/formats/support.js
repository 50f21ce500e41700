import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { importDumps } from "../../scenarios/formats/import.ts";
import { InputError } from "../../src/errors.ts";
import { ROOT, scratch } from "../support/command.js";

/** Dumps by name, from one folder of the project. */
export function filesIn(folder, ...names) {
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(ROOT, folder, name), "utf8")]));
}

const byName = (list) => Object.fromEntries(list.map((entry) => [entry.name, entry]));

/** Imports these dumps in their order. `table` is the text of a table of servers. */
export async function importing(system, files, { table, ...options } = {}) {
  const folder = scratch({ ...files, ...(table && { "servers.csv": table }) });
  const warnings = [];
  const paths = Object.keys(files).map((name) => join(folder, name));
  const imported = await importDumps(system, paths, {
    ...{ load: 0.2, onWarning: (message) => warnings.push(message) },
    ...(table && { servers: join(folder, "servers.csv") }),
    ...options,
  });
  const { jobs, servers } = imported.scenario;
  return { ...imported, jobs: byName(jobs), servers: byName(servers), warnings: warnings.join("\n") };
}

/** The message with which an import is refused. */
export async function refusal(system, files, options) {
  const error = await importing(system, files, options).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

export const listsOf = ({ jobs }) => Object.fromEntries(jobs.map(({ name, servers }) => [name, servers]));
