// A stand-in for an Elasticsearch cluster: it prints dumps, and takes or refuses a reroute as the deciders do.
import { expect } from "vitest";

/** _cat/shards as JSON. A row is "index shard prirep state store node searches writes", with bars between. */
export function catShards(...rows) {
  const keys = ["index", "shard", "prirep", "state", "store", "node", "sqto", "iito"];
  return rows.map((row) => Object.fromEntries(row.split("|").map((cell, k) => [keys[k], cell || null])));
}

/** _nodes/stats/fs. Each node's id is its name after "id-". */
export function nodeStats(nodes) {
  const entry = ([name, { roles = ["data"], total = 1000, used = 0, ...attributes }]) => [
    `id-${name}`,
    { name, roles, attributes, fs: { total: { total_in_bytes: total, available_in_bytes: total - used } } },
  ];
  return { nodes: Object.fromEntries(Object.entries(nodes).map(entry)) };
}

/** The lists after a reroute. `decide(shard, list, target)` applies any further rule to each move. */
export function reroute(lists, { commands, ...others }, decide = () => {}) {
  expect(others).toEqual({});
  const names = commands.map(({ move }) => `${move.index}/${move.shard}`);
  expect(names.length).toBeGreaterThan(0);
  expect(new Set(names).size).toBe(names.length);
  const next = { ...lists };
  for (const [i, { move }] of commands.entries()) {
    expect(Number.isInteger(move.shard)).toBe(true);
    expect(lists[names[i]]).toContain(move.from_node);
    expect(lists[names[i]]).not.toContain(move.to_node);
    next[names[i]] = lists[names[i]].map((node) => (node === move.from_node ? move.to_node : node));
    decide(names[i], next[names[i]], move.to_node);
  }
  return next;
}

/** No command chooses a primary, so only the sets of nodes can be compared. */
export const unordered = (lists) =>
  Object.fromEntries(Object.entries(lists).map(([name, nodes]) => [name, nodes.toSorted()]));
