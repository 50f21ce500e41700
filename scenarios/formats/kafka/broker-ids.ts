// A reassignment names brokers by id, and a scenario may have servers that a count makes.
import { InputError } from "../../../src/errors.js";
import { largest, range } from "../../../src/numeric/arrays.js";
import type { PoolScenario } from "../../pool/schema.js";
import { quote } from "../../suggest.js";
import { checkName, isId } from "./dumps.js";

export function nextIds(taken: readonly string[], count: number): string[] {
  const first = Math.max(0, largest(taken.map(Number))) + 1;
  return range(count).map((i) => String(first + i));
}

/**
 * The id of every server that exists. Only a search on servers must list today's brokers as a count of one kind, and
 * there `broker-3` is id 3. Any other server that a count makes is new, and has no id yet.
 */
export function knownIds({ servers = [], jobs = [], optimize }: PoolScenario): Map<string, string> {
  if (typeof servers === "number") return new Map(range(servers).map((k) => [`${k + 1}`, `${k + 1}`]));
  const held = new Set(jobs.flatMap((job) => job.servers ?? []));
  const [ids, taken] = [new Map<string, string>(), new Set<string>()];
  for (const [position, { name, count }] of servers.entries()) {
    const most = typeof count === "object" ? count.max : count;
    const numbers = range(most ?? 0).filter((k) => held.has(`${name}-${k + 1}`));
    const pairs =
      most === undefined
        ? [[name, name]]
        : numbers.map((k) => [`${name}-${k + 1}`, most === 1 && isId(name) ? name : `${k + 1}`]);
    try {
      for (const [server, id] of pairs) {
        checkName(optimize?.search === "servers" ? id : server);
        if (taken.has(id))
          throw new InputError(
            `${quote(server)} would be broker ${id}, as would another.`,
            "List today's brokers one by one, by id.",
          );
        taken.add(id);
        ids.set(server, id);
      }
    } catch (error) {
      throw error instanceof InputError ? error.at(["servers", position, "name"]) : error;
    }
  }
  return ids;
}
