// From the dumps of a Kafka cluster to its brokers, partitions and rules.
import { InputError } from "../../../src/errors.js";
import { groupBy, largest, sum } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import type { JobEntry, ServerEntry } from "../../pool/schema.js";
import { type Findings, few } from "../findings.js";
import type { Cluster, Rules } from "../format.js";
import { fillSizes, sizesHeld } from "../sizes.js";
import { Zones } from "../spread.js";
import { brokersOf } from "./brokers.js";
import { COMMANDS, type KafkaDumps, NOUNS, type Partition, SOURCES } from "./dumps.js";
import { setRates } from "./rates.js";

/** Kafka has no watermark, but a broker stops when its disk is full. */
const USUAL_FILL = 0.85;
const LIST_TOPICS = ["List every topic:", COMMANDS.topics];

export function clusterOf(dumps: KafkaDumps, interval: number | undefined, findings: Findings): Cluster {
  const partitions = placementOf(dumps, findings);
  const [names, listed] = [[...partitions.keys()], [...partitions.values()]];
  const namesOf = (test: (partition: Partition) => unknown): string[] => names.filter((_, j) => test(listed[j]));
  const servers = brokersOf(dumps, listed, findings);
  const sizeOf = (name: string): number | undefined => (dumps.logs.get(name) ?? dumps.estimates.get(name))?.size;
  const hasSizes = names.some((name) => sizeOf(name) !== undefined);
  const jobs = listed.map(({ topic, replicas }, j): JobEntry => {
    const name = names[j];
    const job = { name, group: topic, rate: 0, writeRate: 0, servers: replicas };
    return hasSizes ? Object.assign(job, { size: sizeOf(name) }) : job;
  });
  const measureSizes = ["Measure them:", COMMANDS.logDirs];
  const unsized = hasSizes ? fillSizes(jobs) : [];
  if (!hasSizes) findings.assume("All partitions are taken to be of one size.", ...measureSizes);
  else if (unsized.length > 0)
    findings.doubt(
      `No dump has the size of ${few(unsized)}. Each gets the mean of its topic, or else 0.`,
      ...measureSizes,
    );
  reserveUnlisted(dumps, partitions, servers, findings);

  const offline = new Set(namesOf(({ leader }) => leader === null));
  const unmeasured = setRates(jobs, dumps, offline, interval, findings);
  const report = (some: readonly string[], state: string, remedy: string): void => {
    if (some.length > 0) findings.doubt(`${plural(some.length, "partition")} (${few(some)}) ${state}`, remedy);
  };
  report(
    namesOf(({ move }) => move),
    "had a move under way, and each is taken with the replicas that it will end with.",
    "Let those moves end before you apply a plan, or import again then.",
  );
  report(
    namesOf(({ frozen }) => frozen === "unclear"),
    "had more replicas than the rest of the topic, as during a move. Each is pinned.",
    "Import again when the moves have ended.",
  );
  report(
    namesOf(({ frozen }) => frozen === "deleted"),
    "had been marked for deletion. Each is pinned.",
    "Import again when they are gone.",
  );
  const dead = new Set(servers.filter(({ down }) => down).map(({ name }) => name));
  const displaced = namesOf(
    ({ leader, replicas: [first], move }) => leader && leader !== first && !move && !dead.has(first),
  );
  if (displaced.length > 0)
    findings.assume(
      `Every partition is taken as led by its first replica, though ${few(displaced)} had another leader.`,
      "Kafka hands leadership back within five minutes by default, or at once with:",
      'kafka-leader-election.sh --bootstrap-server "$BOOTSTRAP" --election-type preferred --all-topic-partitions',
    );

  const rulesFor = (fleet: ServerEntry[]): Rules => {
    const down = new Set(fleet.filter((server) => server.down).map(({ name }) => name));
    const [leaderless, stuck] = [[] as string[], [] as string[]];
    for (const [j, job] of jobs.entries()) {
      const { frozen, replicas } = listed[j];
      if (offline.has(job.name) || replicas.every((id) => down.has(id))) leaderless.push(job.name);
      else if (replicas.length > fleet.length - down.size) stuck.push(job.name);
      else if (!frozen) continue;
      job.pinned = true;
    }
    report(
      leaderless,
      "had no leader to copy from. Each is pinned, with no traffic.",
      "Bring a broker back, and import again.",
    );
    report(
      stuck,
      "had more replicas than there are brokers up. Each is pinned.",
      "Add a broker with --servers, or bring one back.",
    );
    const remedy = ['Racks are in the list of brokers, or in a "zone" column of a --servers table:', COMMANDS.brokers];
    return { ...new Zones(fleet).rule(jobs, NOUNS, remedy, findings), ...diskRule(fleet, jobs, findings) };
  };
  return {
    servers,
    jobs,
    unmeasured,
    rulesFor,
    keys: { policy: "primary", timeUnit: "s", ...(hasSizes && { sizeUnit: "bytes" }) },
  };
}

/** The partitions of the best source. Its files may each list some topics. */
function placementOf({ listings }: KafkaDumps, findings: Findings): Map<string, Partition> {
  const source = SOURCES.find((one) => listings.get(one)?.some(({ byJob }) => byJob.size > 0));
  const [first, ...others] = (source && listings.get(source)) ?? [];
  if (!first) {
    const files = few(findings.recognized.map(({ file }) => file));
    throw new InputError(
      "No file lists the partitions' replicas as they are today.",
      `Add the output of: ${COMMANDS.topics}`,
      [],
      files,
    );
  }
  const partitions = first.byJob;
  for (const { file, byJob } of others) {
    const changed = [...byJob].filter(
      ([name, { replicas }]) => `${partitions.get(name)?.replicas ?? replicas}` !== `${replicas}`,
    );
    if (changed.length > 0)
      findings.warn(
        `${file}: an earlier file has other replicas for ${few(changed.map(([name]) => name))}. This one counts.`,
      );
    for (const [name, partition] of byJob) partitions.set(name, partition);
  }
  if (source === "cruiseControl")
    findings.assume(
      "Each partition's present leader is taken as its first replica, so a rollback may not restore the stored order.",
      ...LIST_TOPICS,
    );
  const gapped = [...groupBy(partitions.values(), ({ topic }) => topic)].filter(
    ([, own]) => largest(own.map(({ number }) => number)) >= own.length,
  );
  if (gapped.length > 0)
    findings.doubt(
      `${first.file} lacks some partitions of ${few(gapped.map(([topic]) => topic))}, whose traffic is left out.`,
      ...LIST_TOPICS,
    );
  return partitions;
}

/** Partitions that only the other dumps know stay where they are, and still take disk. */
function reserveUnlisted(
  { logs, estimates, offsets }: KafkaDumps,
  partitions: ReadonlyMap<string, Partition>,
  servers: readonly ServerEntry[],
  findings: Findings,
): void {
  const unlisted = new Set<string>();
  for (const names of [logs, estimates, ...offsets.map(({ byJob }) => byJob)])
    for (const name of names.keys()) if (!partitions.has(name)) unlisted.add(name);
  // The controllers' own log is no topic.
  unlisted.delete("__cluster_metadata-0");
  if (unlisted.size === 0) return;
  findings.doubt(
    `${plural(unlisted.size, "partition")} (${few(unlisted)}) had a size or an offset but no listed replicas, as when a listing is cut short. Their traffic is left out.`,
    ...LIST_TOPICS,
  );
  const stored = [...unlisted].flatMap((name) => logs.get(name) ?? estimates.get(name) ?? []);
  const held = sizesHeld(stored.map(({ size, brokers }) => ({ size, servers: brokers })));
  for (const server of servers) if (held.get(server.name)) server.reserved = held.get(server.name);
}

function diskRule(fleet: readonly ServerEntry[], jobs: readonly JobEntry[], findings: Findings): Rules {
  const up = fleet.filter(({ down }) => !down);
  const limited = up.filter(({ storage }) => storage);
  for (const server of fleet) if (server.storage === undefined) delete server.reserved;
  if (limited.length < up.length) {
    const which =
      limited.length > 0
        ? `of broker ${few(up.filter(({ storage }) => !storage).map(({ name }) => name))}`
        : "of every broker";
    findings.assume(
      `The disk ${which} is taken to have room for any plan. Kafka does not check that.`,
      'Give a "storage" column in a --servers table, or Cruise Control\'s load:',
      COMMANDS.load,
    );
  }
  if (limited.length === 0) return {};
  // A limit that Kafka does not have must not rule out today's placement, or a drain that fits.
  const held = sizesHeld(jobs);
  const used = ({ name, reserved = 0 }: ServerEntry): number => (held.get(name) ?? 0) + reserved;
  const room = sum(up.map(({ storage = Number.POSITIVE_INFINITY, drain }) => (drain ? 0 : storage)));
  const needed = largest([sum(fleet.map(used)) / room + 0.1, ...limited.map((one) => used(one) / (one.storage ?? 0))]);
  const maxFill = Math.min(1, Math.max(USUAL_FILL, Math.ceil(100 * needed) / 100));
  findings.assume(
    `A plan may fill ${Math.round(100 * maxFill)}% of each disk, and partitions keep their present sizes.`,
    'Kafka has no such limit of its own. Set "maxFill" in the scenario to yours.',
  );
  return { maxFill };
}
