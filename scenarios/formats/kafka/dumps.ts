// What the dumps of a Kafka cluster say, before they are set against each other.
import { InputError } from "../../../src/errors.js";
import { quote } from "../../suggest.js";
import type { Snapshot } from "../counters.js";

export const NOUNS = { server: "broker", job: "partition", zone: "rack" };

export interface Partition {
  readonly topic: string;
  readonly number: number;
  /** The preferred leader first. During a move, the list that it will end with. */
  readonly replicas: string[];
  /** Null if it has none, and undefined if the dump does not say. */
  readonly leader?: string | null;
  readonly inSync?: readonly string[];
  /** The replicas that a move under way adds and removes. */
  readonly move?: { readonly adding: readonly string[]; readonly removing: readonly string[] };
  /** Why no plan may touch it. */
  frozen?: "deleted" | "unclear";
}

export interface Broker {
  rack?: string;
  storage?: number;
  dead?: boolean;
  /** Whether a dump that lists every live broker has it. */
  listed?: boolean;
  /** Whether it answered for its log directories. */
  answered?: boolean;
}

/** The sources of a placement, the best first. */
export const SOURCES = ["topics", "assignment", "cruiseControl"] as const;

export interface Flow {
  /** Messages a second, and KB a second in and out. */
  readonly messages: number;
  readonly inbound: number;
  readonly outbound: number;
}

export interface Stored {
  size: number;
  readonly brokers: string[];
}

/** An offset has 64 bits, so it is subtracted before it is rounded. */
export interface Offsets extends Snapshot<bigint> {
  /** The last row, if the file ends inside it. */
  readonly openEnd?: { readonly name: string; readonly place: string };
}

export class KafkaDumps {
  readonly listings = new Map<(typeof SOURCES)[number], Snapshot<Partition>[]>();
  readonly brokers = new Map<string, Broker>();
  /** A file that lists every live broker. */
  brokerFile?: string;
  /** By partition, its largest copy: from the log directories, and from Cruise Control. */
  readonly logs = new Map<string, Stored>();
  readonly estimates = new Map<string, Stored>();
  readonly offsets: Offsets[] = [];
  readonly flows = new Map<string, Flow>();
  /** Disks from Cruise Control's capacity file, which may name brokers that do not exist. */
  readonly capacities = new Map<string, number>();

  broker(id: string): Broker {
    if (!this.brokers.has(id)) this.brokers.set(id, {});
    return this.brokers.get(id) as Broker;
  }

  list(source: (typeof SOURCES)[number], listing: Snapshot<Partition>): void {
    this.listings.set(source, [...(this.listings.get(source) ?? []), listing]);
  }
}

export const TOPIC = /^[A-Za-z0-9._-]{1,249}$/;
const MOST_ID = 2 ** 31 - 1;

export function isId(name: string): boolean {
  return /^(?:0|[1-9]\d{0,9})$/.test(name) && Number(name) <= MOST_ID;
}

/** Adds a partition to a listing, or returns what is wrong with it. */
export function addPartition(listing: Map<string, Partition>, partition: Partition): string | undefined {
  const { topic, number, replicas } = partition;
  const name = `${topic}-${number}`;
  if (!TOPIC.test(topic)) return `${quote(topic)} is no name of a topic.`;
  if (number > MOST_ID) return `${number} is no number of a partition.`;
  if (replicas.length === 0) return `${name} has no replica.`;
  if (!replicas.every(isId)) return `${name} has a replica that is no broker id.`;
  if (new Set(replicas).size < replicas.length) return `${name} has a broker twice among its replicas.`;
  if (listing.has(name) && `${listing.get(name)?.replicas}` !== `${replicas}`)
    return `${name} is listed again, with other replicas.`;
  listing.set(name, partition);
}

export function checkName(name: string): void {
  if (!isId(name)) throw new InputError(`${quote(name)} is no broker id.`, "Name each broker by its id, such as 4.");
}

export const COMMANDS = {
  topics: 'kafka-topics.sh --bootstrap-server "$BOOTSTRAP" --describe > topics.txt',
  logDirs: 'kafka-log-dirs.sh --bootstrap-server "$BOOTSTRAP" --describe > log-dirs.txt',
  brokers: 'kafka-broker-api-versions.sh --bootstrap-server "$BOOTSTRAP" > brokers.txt',
  offsets: [
    'kafka-get-offsets.sh --bootstrap-server "$BOOTSTRAP" > offsets-before.txt',
    "sleep 300",
    'kafka-get-offsets.sh --bootstrap-server "$BOOTSTRAP" > offsets-after.txt',
  ],
  partitionLoad: 'curl -fsS "$CRUISE_CONTROL/kafkacruisecontrol/partition_load?json=true" > partition-load.json',
  load: 'curl -fsS "$CRUISE_CONTROL/kafkacruisecontrol/load?json=true" > load.json',
} as const;
