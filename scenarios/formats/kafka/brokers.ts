// Which brokers a cluster has, and which of them are dead.
import { InputError } from "../../../src/errors.js";
import type { ServerEntry } from "../../pool/schema.js";
import { type Findings, few } from "../findings.js";
import { ANY_BROKER } from "./cruise-control.js";
import { COMMANDS, type KafkaDumps, type Partition } from "./dumps.js";

/** What the partitions show of their brokers. */
function signsOf(partitions: Iterable<Partition>): Record<"named" | "leading" | "inSync" | "lagging", Set<string>> {
  const [named, leading, inSync, lagging] = [0, 1, 2, 3].map(() => new Set<string>());
  for (const { replicas, leader, inSync: synced, move, frozen } of partitions) {
    for (const id of replicas) named.add(id);
    for (const id of move?.removing ?? []) named.add(id);
    if (leader) leading.add(leader);
    // A partition with no leader keeps its last replica in sync, dead or not.
    if (leader) for (const id of synced ?? []) inSync.add(id);
    if (synced && !frozen) for (const id of replicas) if (!move?.adding.includes(id)) lagging.add(id);
  }
  return { named, leading, inSync, lagging };
}

export function brokersOf(dumps: KafkaDumps, partitions: Iterable<Partition>, findings: Findings): ServerEntry[] {
  const { named, leading, inSync, lagging } = signsOf(partitions);
  const { brokers, brokerFile, capacities } = dumps;
  const hasLogDirs = [...brokers.values()].some(({ answered }) => answered);
  const ids = [...new Set([...named, ...brokers.keys()])].sort((a, b) => Number(a) - Number(b));
  const isDead = (id: string): boolean => {
    const { dead, listed, answered } = brokers.get(id) ?? {};
    if (dead || listed || answered) return dead === true;
    if (brokerFile && leading.has(id)) {
      const mend =
        "Take the dumps again, at one time. If the broker has just died, wait until others lead its partitions.";
      throw new InputError(`Broker ${id} is missing, yet it leads partitions.`, mend, [], brokerFile);
    }
    // The log directories may have been asked of some brokers only.
    return brokerFile !== undefined || (!leading.has(id) && !inSync.has(id) && (hasLogDirs || lagging.has(id)));
  };
  const dead = new Set(ids.filter(isDead));
  const askAgain = ["List the brokers that are up:", COMMANDS.brokers];
  if (dead.size > 0) {
    const isStated = [...dead].every((id) => brokers.get(id)?.dead);
    const sign = brokerFile || hasLogDirs ? "no dump shows it up" : "it is in sync for no partition";
    findings.doubt(
      `A broker is taken as dead if ${isStated ? "a dump says so" : sign}: here ${few(dead)}. It gains no copy or leadership, and a plan moves its copies to others.`,
      ...(brokerFile ? ["If it will be back, start it and import again."] : askAgain),
    );
  }
  if (!brokerFile && !hasLogDirs)
    findings.assume("The brokers are those that hold a partition. An empty one is not seen.", ...askAgain);
  const silent = ids.filter((id) => hasLogDirs && !dead.has(id) && !brokers.get(id)?.answered);
  if (silent.length > 0) findings.warn(`The log directories lack a broker that is up: ${few(silent)}.`);
  return ids.map((name) => {
    const { rack, storage = capacities.get(name) ?? capacities.get(ANY_BROKER) } = brokers.get(name) ?? {};
    return {
      name,
      ...(rack !== undefined && { zone: rack }),
      ...(storage !== undefined && { storage }),
      ...(dead.has(name) && { down: true }),
    };
  });
}
