import { InputError, type KeyPath, LimitError } from "../../src/errors.js";
import { groupBy, range, sum } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import { indexNames, lookUp } from "../names.js";
import { quote } from "../suggest.js";
import type { ServerEntry, ServerKind } from "./schema.js";

/** A scenario's servers, one by one. Names are made on demand, because a random pool may have a million. */
export class ServerList {
  /** As listed. A bare count is one entry with an empty name. */
  readonly entries: readonly ServerEntry[];
  readonly rates: number[];
  readonly capacity: number;
  /** Each server's position in `entries`. */
  readonly entryIndex: Int32Array;
  private readonly starts: number[] = [];
  private index?: Map<string, number>;

  constructor(given: number | readonly ServerKind[]) {
    this.entries = typeof given === "number" ? [{ name: "", count: given }] : given.map(withFixedCount);
    const total = sum(this.entries.map(({ count = 1 }) => count));
    if (total > INPUT_LIMITS.servers) {
      throw new LimitError(`Got ${formatCount(total)} servers.`, `Give at most ${formatCount(INPUT_LIMITS.servers)}.`, [
        "servers",
      ]);
    }
    this.rates = new Array(total);
    this.entryIndex = new Int32Array(total);
    let start = 0;
    for (const [e, { count = 1, rate = 1 }] of this.entries.entries()) {
      this.starts.push(start);
      this.rates.fill(rate, start, start + count);
      this.entryIndex.fill(e, start, start + count);
      start += count;
    }
    this.capacity = sum(this.entries.map(({ count = 1, rate = 1 }) => count * rate));
    const names = this.entries.map(({ name }) => name);
    indexNames(names, "server", (e) => ["servers", e, "name"]);
    // Only a listed name of the form "a-2" can clash with a numbered one.
    if (names.some((name) => /-\d+$/.test(name))) this.byName();
  }

  get count(): number {
    return this.rates.length;
  }

  entry(server: number): ServerEntry {
    return this.entries[this.entryIndex[server]];
  }

  name(server: number): string {
    const { name, count } = this.entry(server);
    if (count === undefined) return name;
    return `${name && `${name}-`}${server - this.starts[this.entryIndex[server]] + 1}`;
  }

  /** The indices of named servers, which must be known and distinct. */
  resolve(names: readonly string[], path: KeyPath): number[] {
    const index = this.byName();
    const servers = names.map((name, i) => index.get(name) ?? lookUp(index, name, "server", [...path, i]));
    if (new Set(servers).size === servers.length) return servers;
    const sorted = servers.toSorted((a, b) => a - b);
    const twice = this.name(sorted.filter((server, i) => server === sorted[i + 1])[0]);
    throw new InputError(
      `The server ${quote(twice)} is listed twice, as in a self-loop.`,
      "List distinct servers.",
      path,
    );
  }

  /** Each zone's servers. `purpose` names the key that needs every server to have a zone. */
  zones(purpose: string): Map<string, number[]> {
    const missing = this.entries.findIndex(({ zone }) => zone === undefined);
    if (missing >= 0) {
      const { name } = this.entries[missing];
      const problem = `${name ? `The server ${quote(name)} has` : "The servers have"} no zone, which ${purpose} needs.`;
      throw new InputError(problem, "List the servers, each with a zone.", ["servers", missing]);
    }
    return groupBy(range(this.count), (server) => this.entry(server).zone ?? "");
  }

  private byName(): Map<string, number> {
    this.index ??= indexNames(
      range(this.count).map((server) => this.name(server)),
      "server",
      (server) => ["servers", this.entryIndex[server], "name"],
    );
    return this.index;
  }
}

function withFixedCount(kind: ServerKind, position: number): ServerEntry {
  if (typeof kind.count !== "object") return kind as ServerEntry;
  const mend = 'Give one number, or let "optimize" choose it with "search: servers".';
  throw new InputError(`The count of ${quote(kind.name)} is a range.`, mend, ["servers", position, "count"]);
}
