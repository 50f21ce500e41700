// _cluster/settings, and the limits that it sets on where a shard may go.
import type { ServerEntry } from "../../pool/schema.js";
import { parseSize } from "../../read/units/size.js";
import { quote } from "../../suggest.js";
import { isTree, valueAt } from "../../tree.js";
import type { DumpReader } from "../dump.js";
import { type Findings, few } from "../findings.js";
import type { Rules } from "../format.js";
import { COMMANDS, type ElasticDumps } from "./dumps.js";

/** Later ones win. */
const LEVELS = ["defaults", "persistent", "transient"];
const PREFIX = "cluster.routing.allocation.";
const LOW_WATERMARK = 0.85;

export const READ_SETTINGS = ["Add the cluster's settings:", COMMANDS.settings];

export const clusterSettings: DumpReader<ElasticDumps> = {
  name: "_cluster/settings",
  json(dump, into) {
    if (!LEVELS.some((level) => dump.has(level))) return undefined;
    const settings = into.settings ?? new Map<string, string>();
    const visit = (value: unknown, key: string, depth: number): void => {
      if (isTree(value) && !Array.isArray(value) && depth < 10)
        for (const [inner, one] of Object.entries(value)) visit(one, key ? `${key}.${inner}` : inner, depth + 1);
      else if (key.startsWith(PREFIX) && value !== null) settings.set(key.slice(PREFIX.length), String(value));
    };
    for (const level of LEVELS) visit(valueAt(dump.data, [level]), "", 0);
    into.settings = settings;
    return "the cluster's settings";
  },
};

/** Sets the servers' limits, and returns the watermark. */
export function limitsOf({ settings }: ElasticDumps, servers: readonly ServerEntry[], findings: Findings): Rules {
  const most = Number(settings?.get("total_shards_per_node"));
  if (Number.isInteger(most) && most > 0) for (const server of servers) server.maxCopies ??= most;
  const filters = [...(settings ?? [])].filter(([key, value]) => /^(?:include|exclude|require)\./.test(key) && value);
  if (filters.length > 0)
    findings.doubt(
      `The cluster has an allocation filter (${few(filters.map(([key, value]) => `${key}: ${value}`))}), which a plan does not know.`,
      'Mark the nodes that it excludes with a "drain" column in a --servers table.',
    );

  const limited = servers.filter(({ storage }) => storage !== undefined);
  if (limited.length === 0) return {};
  const low = settings?.get("disk.watermark.low")?.trim() ?? "";
  const share = low.endsWith("%") ? Number(`${low.slice(0, -1)}e-2`) : Number(low);
  if (share > 0 && share <= 1) return { maxFill: share };
  // A watermark in bytes is the space to keep free.
  const spare = /b$/i.test(low) ? parseSize(low, { binary: true }) : undefined;
  if (spare !== undefined) {
    for (const server of limited) server.reserved = (server.reserved ?? 0) + spare;
    return { maxFill: 1 };
  }
  if (settings === undefined) findings.assume("The low disk watermark is the default, 85%.", ...READ_SETTINGS);
  else if (low !== "") findings.warn(`The low disk watermark ${quote(low)} cannot be read, so it is taken as 85%.`);
  return { maxFill: LOW_WATERMARK };
}
