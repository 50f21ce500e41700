// _stats?level=shards, which names nodes by id, and _nodes/stats, which turns ids into names.
import * as z from "zod";
import { plural } from "../../../src/text.js";
import { quote } from "../../suggest.js";
import { valueAt } from "../../tree.js";
import { type DumpReader, TAKE_AGAIN } from "../dump.js";
import { amount } from "../json-dump.js";
import { addCopy, type Copy, type ElasticDumps, SHARED_NAME, STATES } from "./dumps.js";

const copy = z.object({
  routing: z.object({
    state: z.enum(STATES),
    primary: z.boolean(),
    node: z.string().nullable(),
    relocating_node: z.string().nullish(),
  }),
  store: z.object({ size_in_bytes: amount.optional() }).optional(),
  search: z.object({ query_total: amount.optional() }).optional(),
  indexing: z.object({ index_total: amount.optional() }).optional(),
});
const index = z.compile(z.object({ shards: z.record(z.string().regex(/^\d{1,9}$/), z.array(copy)) }));

export const shardStats: DumpReader<ElasticDumps> = {
  name: "_stats?level=shards",
  json(dump, into, findings) {
    const indices = valueAt(dump.data, ["indices"]);
    if (typeof indices !== "object" || indices === null || dump.has("nodes")) return undefined;
    const byJob = new Map<string, Copy[]>();
    for (const name of Object.keys(indices)) {
      const path = ["indices", name];
      if (!dump.has(...path, "shards"))
        throw dump.refuse("The index has no figures by shard.", 'Take the dump again, with "level=shards".', path);
      for (const [shard, copies] of Object.entries(dump.as(index, path).shards)) {
        for (const { routing, store, search, indexing } of copies) {
          // The far end of a move is its source's copy already.
          if (routing.state === "INITIALIZING" && copies.some((one) => one.routing.relocating_node === routing.node))
            continue;
          const problem = addCopy(byJob, `${name}/${shard}`, {
            primary: routing.primary,
            state: routing.state,
            node: routing.node ?? "",
            target: (routing.state === "RELOCATING" && routing.relocating_node) || undefined,
            size: store?.size_in_bytes,
            queries: search?.query_total,
            writes: indexing?.index_total,
          });
          if (problem) throw dump.refuse(problem, TAKE_AGAIN, [...path, "shards", shard]);
        }
      }
    }
    const [total, successful, failed] = ["total", "successful", "failed"].map((key) =>
      Number(valueAt(dump.data, ["_shards", key])),
    );
    if (failed > 0 || total > successful)
      findings.warn(
        `${dump.file} lacks ${plural(Math.max(failed || 0, total - successful || 0), "copy", "copies")} that failed to answer or had no node.`,
      );
    // It leaves out a copy that is being built, whose node then refuses another.
    into.listings.push({ file: dump.file, byJob, byId: true, doubted: () => failed > 0 });
    return `the statistics of ${plural(byJob.size, "shard")}`;
  },
};

const disk = z.object({
  total_in_bytes: amount.optional(),
  available_in_bytes: amount.optional(),
  free_in_bytes: amount.optional(),
});
const node = z.object({
  name: z.string().min(1).max(1000),
  roles: z.array(z.string()).optional(),
  attributes: z.record(z.string(), z.unknown()).optional(),
  fs: z.object({ total: disk.optional() }).optional(),
});

export const nodeStats: DumpReader<ElasticDumps> = {
  name: "_nodes/stats/fs",
  json(dump, into, findings) {
    if (!dump.has("nodes")) return undefined;
    const seen = new Set<string>();
    for (const [id, { name, roles, attributes = {}, fs }] of Object.entries(
      dump.as(z.record(z.string(), node), ["nodes"]),
    )) {
      if (seen.has(name)) throw dump.refuse(`Two nodes are named ${quote(name)}.`, SHARED_NAME, ["nodes", id]);
      seen.add(name);
      into.names.set(id, name);
      const known = into.node(name);
      known.roles = roles ?? known.roles;
      for (const [key, value] of Object.entries(attributes)) if (value !== "") known.attributes.set(key, String(value));
      // The watermarks go by the space that is available, which is less than the space that is free.
      const { total_in_bytes: total, free_in_bytes: free, available_in_bytes: available = free } = fs?.total ?? {};
      if (total) Object.assign(known, { total, used: available === undefined ? undefined : total - available });
    }
    const failed = Number(valueAt(dump.data, ["_nodes", "failed"]));
    if (failed > 0) findings.warn(`${dump.file} lacks ${plural(failed, "node")} that failed to answer.`);
    return `the roles, attributes and disks of ${plural(seen.size, "node")}`;
  },
};
