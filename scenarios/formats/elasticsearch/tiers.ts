// Which nodes hold data, and which of them may take a shard: those that have every tier that its index may be in.
import { groupBy, sum } from "../../../src/numeric/arrays.js";
import type { JobEntry, ServerEntry } from "../../pool/schema.js";
import { type Findings, few } from "../findings.js";
import { COMMANDS, type ElasticDumps, type Node } from "./dumps.js";

/** A bit for each tier. The last two are OpenSearch's, for snapshots and remote indices. */
const TIERS = ["data_content", "data_hot", "data_warm", "data_cold", "data_frozen", "search", "warm"];
const DATA = 0b11111;
const FROZEN = 1 << TIERS.indexOf("data_frozen");
const ROLES = (1 << TIERS.length) - 1;
/** Before there were tiers, and in OpenSearch, an attribute of any name has these values. They take the next bits. */
const TEMPERATURES = ["hot", "warm", "cold", "frozen"];
const LABELS = ((1 << TEMPERATURES.length) - 1) << TIERS.length;

const LETTERS: Record<string, string> = {
  d: "data",
  s: "data_content",
  h: "data_hot",
  w: "data_warm",
  c: "data_cold",
  f: "data_frozen",
};
const OPEN_LETTERS: Record<string, string> = { d: "data", s: "search", w: "warm" };

/** Past this many names in all, lists of servers would make the table of jobs too large to read back. */
const MOST_LISTED = 2_000_000;

function rolesOf({ roles }: Node, isOpenSearch: boolean): number | undefined {
  const words =
    typeof roles === "string" ? [...roles].map((one) => (isOpenSearch ? OPEN_LETTERS : LETTERS)[one]) : roles;
  return words?.reduce(
    (bits, role) => bits | (role === "data" ? DATA : TIERS.includes(role) ? 1 << TIERS.indexOf(role) : 0),
    0,
  );
}

export function holdsData(node: Node, { isOpenSearch }: ElasticDumps): boolean {
  const roles = rolesOf(node, isOpenSearch);
  return roles === undefined ? node.allocation !== undefined : (roles & DATA) !== 0;
}

/** Such a node gives nearly all its disk to a cache, and no watermark holds shards off it. */
export function isFrozenOnly(node: Node, { isOpenSearch }: ElasticDumps): boolean {
  return rolesOf(node, isOpenSearch) === FROZEN;
}

/** A node of which nothing is known has every tier. */
function tiersByName(servers: readonly ServerEntry[], { nodes, isOpenSearch }: ElasticDumps): Map<string, number> {
  const known = servers.flatMap(({ name }) => nodes.get(name) ?? []);
  const temperature = (node: Node | undefined, key = ""): number =>
    TEMPERATURES.indexOf(node?.attributes.get(key)?.toLowerCase() ?? "");
  const label = [...new Set(known.flatMap(({ attributes }) => [...attributes.keys()]))].find((key) =>
    known.every((node) => !node.attributes.has(key) || temperature(node, key) >= 0),
  );
  return new Map(
    servers.map(({ name }) => {
      const node = nodes.get(name);
      const own = temperature(node, label);
      return [name, ((node && rolesOf(node, isOpenSearch)) || ROLES) | (own < 0 ? LABELS : 1 << (TIERS.length + own))];
    }),
  );
}

/** Sets `allowed` on each shard that some node may not take. */
export function holdToTiers(
  jobs: readonly JobEntry[],
  servers: readonly ServerEntry[],
  dumps: ElasticDumps,
  findings: Findings,
): void {
  const tiers = tiersByName(servers, dumps);
  const shared = (some: readonly JobEntry[]): number | undefined => {
    let bits = ROLES | LABELS;
    for (const job of some) for (const name of job.servers ?? []) bits &= tiers.get(name) ?? bits;
    return bits & ROLES && bits & LABELS ? bits : undefined;
  };
  const lists = new Map<number, string[]>();
  const astride: string[] = [];
  for (const shards of groupBy(jobs, ({ group }) => group).values()) {
    const ofIndex = shared(shards);
    for (const job of shards) {
      const bits = ofIndex ?? shared([job]);
      if (bits === undefined) {
        job.pinned = true;
        astride.push(job.name);
        continue;
      }
      if (!lists.has(bits))
        lists.set(
          bits,
          [...tiers].filter(([, own]) => (own & bits) === bits).map(([name]) => name),
        );
      if (lists.get(bits)?.length !== servers.length) job.allowed = lists.get(bits);
    }
  }
  if (astride.length > 0)
    findings.doubt(
      `The copies of ${few(astride)} are in different tiers, so each is pinned.`,
      "Import again when they have moved.",
    );
  const unknown = servers.filter(({ name }) => dumps.nodes.get(name)?.roles === undefined).map(({ name }) => name);
  if (unknown.length === servers.length && !jobs.some(({ allowed }) => allowed))
    findings.assume("All nodes are of one tier, so any may take any shard.", "Add the nodes' roles:", COMMANDS.nodes);
  else if (unknown.length > 0 && unknown.length < servers.length && jobs.some(({ allowed }) => allowed))
    findings.doubt(
      `The roles of ${few(unknown)} are not known, so it may take a shard of any tier.`,
      "Once it is up, add the nodes' roles:",
      COMMANDS.nodes,
    );
}

/** Says the same as `allowed` with a resource for each tier, of which the other nodes have none. */
export function shortenLists(jobs: readonly JobEntry[], servers: readonly ServerEntry[]): void {
  if (sum(jobs.map(({ allowed = [] }) => allowed.length)) <= MOST_LISTED) return;
  const lists = [...groupBy(jobs, ({ allowed }) => allowed)].filter(([allowed]) => allowed);
  for (const [i, [allowed, own]] of lists.entries()) {
    const [key, names] = [`tier${i + 1}`, new Set(allowed)];
    for (const server of servers) if (!names.has(server.name)) server.limits = { ...server.limits, [key]: 0 };
    const uses = { [key]: 1 };
    for (const job of own) Object.assign(job, { allowed: undefined, uses });
  }
}
