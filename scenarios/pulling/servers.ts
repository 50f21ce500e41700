import { InputError } from "../../src/errors.js";
import { largest, range, smallest, sum } from "../../src/numeric/arrays.js";
import { checkListedCount, checkServers, type PullingServers } from "../../src/pulling/strategy.js";
import { indexNames } from "../names.js";
import { quote } from "../suggest.js";
import type { ServerSpeed } from "./result.js";
import type { PullingScenario } from "./schema.js";

/** A scenario's servers. Those given as a count have no names and no speeds. */
export interface NamedServers extends PullingServers {
  readonly listed?: readonly ServerSpeed[];
}

export function readServers(given: NonNullable<PullingScenario["servers"]>): NamedServers {
  if (typeof given === "number") {
    checkServers({ servers: given });
    return { servers: given };
  }
  const servers = sum(given.map(({ count = 1 }) => count));
  if (servers < 2) {
    const fix = "List 2 or more: each server paces itself against another.";
    throw new InputError("The list has only one server.", fix, ["servers"]);
  }
  checkListedCount(servers);
  const rows = given.flatMap(({ name, count, rate = 1 }, entry) =>
    count === undefined ? { name, rate, entry } : range(count).map((i) => ({ name: `${name}-${i + 1}`, rate, entry })),
  );
  indexNames(
    rows.map(({ name }) => name),
    "server",
    (k) => ["servers", rows[k].entry, "name"],
  );
  return { servers, speeds: rows.map(({ rate }) => rate), listed: rows.map(({ name, rate }) => ({ name, rate })) };
}

/** A result's fields on its servers. */
export function serverFields({ servers, listed }: NamedServers): { servers: number; speeds?: readonly ServerSpeed[] } {
  return { servers, ...(listed && { speeds: listed }) };
}

/** A sentence to follow a reason that speaks of the fastest and the slowest server. */
export function nameExtremes({ speeds = [], listed = [] }: NamedServers): string {
  const [fastest, slowest] = [largest(speeds), smallest(speeds)].map((rate) => listed[speeds.indexOf(rate)].name);
  return `The fastest server is ${quote(fastest)}, and the slowest is ${quote(slowest)}.`;
}
