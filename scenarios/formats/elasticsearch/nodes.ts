// The data nodes of a cluster, with their zones and disks.
import { InputError } from "../../../src/errors.js";
import type { JobEntry, ServerEntry } from "../../pool/schema.js";
import { quote } from "../../suggest.js";
import { type Findings, few } from "../findings.js";
import { sizesHeld } from "../sizes.js";
import { COMMANDS, type Copy, type ElasticDumps, type Node } from "./dumps.js";
import { READ_SETTINGS } from "./settings.js";
import { holdsData, isFrozenOnly } from "./tiers.js";

/** `_cat/nodes` prints only so much of an id. */
const SHORT_ID = 4;

/** Replaces the ids in every listing by names. */
export function nameNodes({ listings, names, nodes }: ElasticDumps, findings: Findings): void {
  const withIds = listings.filter(({ byId }) => byId);
  if (withIds.length > 0 && names.size === 0) {
    const [{ file }] = withIds;
    if (nodes.size > 0 || withIds.length < listings.length)
      throw new InputError(
        "This names nodes by id, and the other files by name.",
        `Add the output of: ${COMMANDS.nodes}`,
        [],
        file,
      );
    findings.warn(`${file} names nodes by id, and so will the plan. For names, add the output of: ${COMMANDS.nodes}`);
  }
  const nameOf = (id: string): string => names.get(id) ?? names.get(id.slice(0, SHORT_ID)) ?? id;
  for (const { byJob } of withIds) {
    for (const copies of byJob.values()) {
      for (const copy of copies) {
        copy.node = nameOf(copy.node);
        copy.target &&= nameOf(copy.target);
      }
    }
  }
}

export function nodesOf(
  dumps: ElasticDumps,
  shards: Iterable<readonly Copy[]>,
  jobs: readonly JobEntry[],
  findings: Findings,
): ServerEntry[] {
  const counts = new Map<string, number>();
  for (const copies of shards)
    for (const { node, target } of copies)
      for (const name of [node, target]) if (name) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const { name, refuse } of dumps.openEnds) {
    const whole =
      !counts.has(name) && [...counts.keys()].find((other) => other.startsWith(name) && !dumps.nodes.has(other));
    if (whole) throw refuse(`The file ends in ${quote(name)}, which looks like ${quote(whole)} cut short.`);
  }
  const dataNodes = [...dumps.nodes].filter(([, node]) => holdsData(node, dumps)).map(([name]) => name);
  const names = [...new Set([...dataNodes, ...counts.keys()])];
  if (dataNodes.length === 0)
    findings.assume(
      "The nodes are those that hold a shard. An empty one is not seen.",
      "List them all:",
      COMMANDS.nodes,
    );
  const short = names.filter((name) => (dumps.nodes.get(name)?.allocation?.shards ?? 0) > (counts.get(name) ?? 0));
  if (short.length > 0)
    findings.doubt(
      `By _cat/allocation, ${few(short)} holds more shards than are listed, as when a listing is cut short. Their traffic is left out.`,
      "List every shard:",
      COMMANDS.shards[0],
    );

  const nodes = names.map((name): Node => dumps.nodes.get(name) ?? { attributes: new Map() });
  const zoneKey = zoneAttribute(nodes, dumps, findings);
  const held = sizesHeld(jobs);
  return names.map((name, k) => {
    const { attributes, total, used } = nodes[k];
    const zone = zoneKey === undefined ? undefined : attributes.get(zoneKey);
    const hasDisk = total !== undefined && !isFrozenOnly(nodes[k], dumps);
    return {
      name,
      ...(zone !== undefined && { zone }),
      ...(hasDisk && { storage: total }),
      ...(hasDisk && used !== undefined && { reserved: Math.max(0, used - (held.get(name) ?? 0)) }),
    };
  });
}

function zoneAttribute(nodes: readonly Node[], { settings }: ElasticDumps, findings: Findings): string | undefined {
  const [aware, ...others] = (settings?.get("awareness.attributes") ?? "").split(",").map((key) => key.trim());
  if (others.length > 0)
    findings.warn(
      `A plan keeps awareness of ${quote(aware)} only, so the cluster may refuse a move for ${few(others)}.`,
    );
  if (aware !== "") return aware;
  const keys = [...new Set(nodes.flatMap(({ attributes }) => [...attributes.keys()]))].sort();
  const guess = [/^zone$/i, /zone/i, /rack/i, /^az$/i].flatMap((form) => keys.filter((key) => form.test(key)))[0];
  if (guess !== undefined && settings === undefined)
    findings.assume(
      `The node attribute ${quote(guess)} names the zones over which a shard's copies are spread.`,
      ...READ_SETTINGS,
    );
  return guess;
}
