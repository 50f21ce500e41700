// From the dumps of an Elasticsearch or OpenSearch cluster to its nodes, shards and rules.
import { InputError } from "../../../src/errors.js";
import { groupBy, largest } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import type { JobEntry, ServerEntry } from "../../pool/schema.js";
import { joinSnapshots, type Snapshot } from "../counters.js";
import { type Findings, few } from "../findings.js";
import type { Cluster, Rules } from "../format.js";
import { fillSizes } from "../sizes.js";
import { Zones } from "../spread.js";
import { COMMANDS, type Copy, type ElasticDumps, indexOf, type Listing, NOUNS } from "./dumps.js";
import { nameNodes, nodesOf } from "./nodes.js";
import { hasCounters, isServing, setRates } from "./rates.js";
import { limitsOf } from "./settings.js";
import { holdToTiers, isFrozenOnly, shortenLists } from "./tiers.js";

const LIST_SHARDS = ["List every shard:", COMMANDS.shards[0]];

const isUnsettled = ({ state }: Copy): boolean => state === "RELOCATING" || state === "INITIALIZING";

export function clusterOf(dumps: ElasticDumps, interval: number | undefined, findings: Findings): Cluster {
  nameNodes(dumps, findings);
  const counts = ({ byJob }: Listing): boolean => [...byJob.values()].some((copies) => copies.some(hasCounters));
  const [counted, plain] = [true, false].map((wanted) => dumps.listings.filter((one) => counts(one) === wanted));
  const snapshots = joinSnapshots(counted);
  const shards = placementOf(snapshots, plain, findings);
  const report = (names: readonly string[], state: string, ...remedy: string[]): void => {
    if (names.length > 0) findings.doubt(`${plural(names.length, "shard")} (${few(names)}) ${state}`, ...remedy);
  };

  const jobs: JobEntry[] = [];
  const [lost, short, unsettled] = [[] as string[], [] as string[], [] as string[]];
  for (const [name, own] of shards) {
    // The statistics leave out the copies that serve nothing, which a plain listing has.
    const all = plain.length > 0 ? [own, ...plain.map(({ byJob }) => byJob.get(name) ?? [])].flat() : own;
    const assigned = own.filter(({ node }) => node !== "").sort((a, b) => Number(b.primary) - Number(a.primary));
    const copies = assigned.some(isServing) ? assigned.filter(isServing) : assigned;
    if (copies.length === 0) {
      lost.push(name);
      continue;
    }
    const size = [...copies, ...all.filter(isServing)].find((copy) => copy.size !== undefined)?.size;
    const job: JobEntry = { name, group: indexOf(name), rate: 0, servers: copies.map(({ node }) => node), size };
    if (all.some(({ state }) => state === "UNASSIGNED")) short.push(name);
    if (all.some(isUnsettled)) {
      job.pinned = true;
      unsettled.push(name);
    }
    jobs.push(job);
  }
  if (jobs.length === 0) {
    const files = few(findings.recognized.map(({ file }) => file));
    throw new InputError(
      "No file lists a shard that is on a node.",
      `Add the output of: ${COMMANDS.shards[0]}`,
      [],
      files,
    );
  }
  const again = "Import again when the cluster is green and no shard moves.";
  report(lost, "had only unassigned copies, and each is left out.", again);
  report(
    short,
    "had an unassigned copy, which a plan does not place. The cluster may put it where a plan needs room.",
    again,
  );
  report(
    unsettled,
    "had a copy that was relocating or initializing. Each is pinned, as only a started copy can move.",
    again,
  );
  doubtListing(jobs, shards, dumps.listings, findings);

  const hasSizes = jobs.some(({ size }) => size !== undefined);
  if (hasSizes) report(fillSizes(jobs), "had no size. Each gets the mean of its index, or else 0.", ...LIST_SHARDS);
  else findings.assume("All shards are taken to be of one size.", ...LIST_SHARDS);
  if (dumps.coarse.size > 0)
    findings.assume(
      `The sizes in ${few(dumps.coarse)} are cut to one decimal, so each may be up to 9% low.`,
      'Add "bytes=b" to those requests.',
    );
  const servers = nodesOf(dumps, shards.values(), jobs, findings);
  const unmeasured = setRates(jobs, snapshots, interval, findings);

  const rulesFor = (fleet: ServerEntry[]): Rules => {
    holdToTiers(jobs, fleet, dumps, findings);
    const zones = new Zones(fleet);
    const drained = new Set(fleet.filter(({ drain }) => drain).map(({ name }) => name));
    const isUneven = (nodes: readonly string[]): boolean => !zones.isEven(nodes);
    const isDrained = (nodes: readonly string[]): boolean => nodes.some((name) => drained.has(name));
    // A shard that is on its way to an even spread, or off a drained node, is taken as it will be.
    for (const job of jobs.filter(({ pinned }) => pinned)) {
      const copies = shards.get(job.name)?.toSorted((a, b) => Number(b.primary) - Number(a.primary)) ?? [];
      const ends = [...new Set(copies.map(({ node, target }) => target ?? node).filter(Boolean))];
      const mends = [isUneven, isDrained].some((breaks) => breaks(job.servers ?? []) && !breaks(ends));
      if (mends) Object.assign(job, { servers: ends, allowed: undefined });
    }
    const remedy = [
      'Zones are among the nodes\' attributes, or in a "zone" column of a --servers table:',
      COMMANDS.nodes,
    ];
    const rules = { ...zones.rule(jobs, NOUNS, remedy, findings), ...limitsOf(dumps, fleet, findings) };
    shortenLists(jobs, fleet);
    const isFrozen = (name: string): boolean => dumps.nodes.has(name) && isFrozenOnly(dumps.node(name), dumps);
    const unlimited = fleet
      .filter(({ name, storage }) => storage === undefined && !isFrozen(name))
      .map(({ name }) => name);
    const disks = ["Add the disks:", COMMANDS.nodes];
    if (unlimited.length === fleet.length) findings.assume("Every node's disk has room for any plan.", ...disks);
    else if (unlimited.length > 0)
      findings.doubt(`No dump has the disk of ${few(unlimited)}, so it is taken to have room for any plan.`, ...disks);
    findings.assume(
      "No index has an allocation filter or a limit of shards for each node.",
      'Say so with an "allowed" column in the table of jobs, and "maxPerGroup" under "optimize". The report\'s dry run finds a move that breaks one.',
    );
    return rules;
  };
  return {
    servers,
    jobs,
    unmeasured,
    rulesFor,
    keys: { policy: "random", timeUnit: "s", ...(hasSizes && { sizeUnit: "bytes" }) },
  };
}

/** The copies in the later snapshot, and for any other shard those in a listing without counters. */
function placementOf(
  snapshots: readonly Snapshot<Copy[]>[],
  plain: readonly Listing[],
  findings: Findings,
): Map<string, Copy[]> {
  const shards = new Map<string, Copy[]>();
  const nodesOf = (copies: readonly Copy[]): string =>
    JSON.stringify(
      copies
        .filter(isServing)
        .map(({ node }) => node)
        .sort(),
    );
  for (const { file, byJob } of [...plain, ...snapshots.slice(-1)]) {
    const changed: string[] = [];
    for (const [name, copies] of byJob) {
      const known = shards.get(name);
      if (known && nodesOf(known) !== nodesOf(copies)) changed.push(name);
      shards.set(name, copies);
    }
    if (changed.length > 0) findings.warn(`${file}: another file has ${few(changed)} on other nodes. This one counts.`);
  }
  const gone = snapshots.length > 1 ? [...snapshots[0].byJob.keys()].filter((name) => !shards.has(name)) : [];
  if (gone.length > 0)
    findings.doubt(
      `${snapshots[1].file} lacks ${few(gone)}, which ${snapshots[0].file} has. Each is left out: its index was deleted or closed, or the later file is cut short.`,
      ...LIST_SHARDS,
    );
  return shards;
}

/** Every shard of an index has as many copies, and its shards count from 0. */
function doubtListing(
  jobs: readonly JobEntry[],
  shards: ReadonlyMap<string, Copy[]>,
  listings: readonly Listing[],
  findings: Findings,
): void {
  const [gapped, thin] = [[] as string[], new Set<string>()];
  for (const [index, names] of groupBy(shards.keys(), indexOf)) {
    if (largest(names.map((name) => Number(name.slice(index.length + 1)))) >= names.length) gapped.push(index);
    const most = largest(names.map((name) => shards.get(name)?.length ?? 0));
    for (const name of names) if ((shards.get(name)?.length ?? 0) < most) thin.add(name);
  }
  if (gapped.length > 0)
    findings.doubt(`Some shards of ${few(gapped)} are not listed, and their traffic is left out.`, ...LIST_SHARDS);
  // A move to the node of a copy that is not listed would be refused.
  const doubted = jobs.filter(({ name }) => thin.has(name) && listings.some((listing) => listing.doubted(name)));
  for (const job of doubted) job.pinned = true;
  if (thin.size > 0) {
    const pinned =
      doubted.length > 0
        ? ` A copy may be missing, so a plan does not move ${few(doubted.map(({ name }) => name))}.`
        : "";
    findings.doubt(
      `Fewer copies are listed for ${few(thin)} than for other shards of the index.${pinned}`,
      ...LIST_SHARDS,
    );
  }
}
