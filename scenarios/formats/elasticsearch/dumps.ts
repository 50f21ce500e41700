// What the dumps of an Elasticsearch or OpenSearch cluster say, before they are set against each other.
import type { Snapshot } from "../counters.js";

export const NOUNS = { server: "node", job: "shard", zone: "zone" };

export const STATES = ["STARTED", "RELOCATING", "INITIALIZING", "UNASSIGNED"] as const;

export interface Copy {
  readonly primary: boolean;
  readonly state: (typeof STATES)[number];
  /** Empty if it is unassigned. A moving copy is on its source, and has a `target`. */
  node: string;
  target?: string;
  readonly size?: number;
  readonly queries?: number;
  readonly writes?: number;
}

/** The copies of each shard at one time. */
export interface Listing extends Snapshot<Copy[]> {
  /** Whether it names nodes by id. */
  readonly byId: boolean;
  /** Shards of which a copy may be missing. */
  readonly doubted: (name: string) => boolean;
}

export interface Node {
  /** As words, or as the letters of `_cat/nodes`. */
  roles?: readonly string[] | string;
  readonly attributes: Map<string, string>;
  total?: number;
  used?: number;
  /** From `_cat/allocation`, which lists only the nodes that can hold shards. */
  allocation?: { readonly shards?: number };
}

export class ElasticDumps {
  readonly listings: Listing[] = [];
  readonly nodes = new Map<string, Node>();
  /** Names by id. */
  readonly names = new Map<string, string>();
  settings?: Map<string, string>;
  isOpenSearch = false;
  /** The files whose sizes have units, and so only one decimal. */
  readonly coarse = new Set<string>();
  /** The nodes in whose row a file ends, so that the name may be cut short. */
  readonly openEnds: { readonly name: string; readonly refuse: (problem: string) => Error }[] = [];

  node(name: string): Node {
    if (!this.nodes.has(name)) this.nodes.set(name, { attributes: new Map() });
    return this.nodes.get(name) as Node;
  }
}

export function indexOf(shard: string): string {
  return shard.slice(0, shard.lastIndexOf("/"));
}

/** Adds a copy to its shard, or returns what is wrong with it. */
export function addCopy(byJob: Map<string, Copy[]>, name: string, copy: Copy): string | undefined {
  const copies = byJob.get(name);
  if (name.length > 300) return "This is no name of an index.";
  if (copy.state !== "UNASSIGNED" && copy.node === "") return `A copy of ${name} is ${copy.state}, but has no node.`;
  if (copy.node !== "" && copies?.some(({ node }) => node === copy.node))
    return `${name} is on ${copy.node} twice, as when two nodes share a name or one file holds two snapshots.`;
  if (copies) copies.push(copy);
  else byJob.set(name, [copy]);
}

export const SHARED_NAME = "Give each node its own node.name: a move cannot tell them apart.";

const SHARDS = "_cat/shards?format=json&bytes=b&h=index,shard,prirep,state,store,node,sqto,iito";

export const COMMANDS = {
  shards: [
    `curl -fsS "$ES/${SHARDS}" > shards-before.json`,
    "sleep 300",
    `curl -fsS "$ES/${SHARDS}" > shards-after.json`,
  ],
  nodes: 'curl -fsS "$ES/_nodes/stats/fs" > nodes.json',
  settings: 'curl -fsS "$ES/_cluster/settings?include_defaults&flat_settings" > settings.json',
} as const;
