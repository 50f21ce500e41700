// Cruise Control's partition_load and load, and its capacity file. Its MB is 1024² bytes.
import * as z from "zod";
import { sum } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import { type DumpReader, TAKE_AGAIN } from "../dump.js";
import { few } from "../findings.js";
import { amount, whole } from "../json-dump.js";
import { addPartition, type KafkaDumps, type Partition } from "./dumps.js";

/** The capacity file's id for any broker that it does not name. */
export const ANY_BROKER = "-1";

const bytes = (megabytes: number): number => Math.round(megabytes * 2 ** 20);

const record = z.object({
  ...{ topic: z.string(), partition: whole, leader: z.int().min(-1), followers: z.array(whole), disk: amount },
  ...{ msg_in: amount.optional(), networkInbound: amount.optional(), networkOutbound: amount.optional() },
});
const records = z.compile(z.object({ records: z.array(record) }));

export const partitionLoad: DumpReader<KafkaDumps> = {
  name: "Cruise Control's partition_load",
  json(dump, into) {
    if (!dump.has("records")) return undefined;
    const byJob = new Map<string, Partition>();
    for (const [i, one] of dump.as(records).records.entries()) {
      const { topic, partition: number, msg_in: messages, networkInbound = 0, networkOutbound = 0 } = one;
      const leader = one.leader < 0 ? null : String(one.leader);
      const replicas = [leader ?? [], one.followers.map(String)].flat();
      const problem = addPartition(byJob, { topic, number, replicas, leader });
      if (problem) throw dump.refuse(problem, TAKE_AGAIN, ["records", i]);
      into.estimates.set(`${topic}-${number}`, { size: bytes(one.disk), brokers: replicas });
      if (messages !== undefined)
        into.flows.set(`${topic}-${number}`, { messages, inbound: networkInbound, outbound: networkOutbound });
    }
    into.list("cruiseControl", { file: dump.file, byJob });
    return `Cruise Control's load of ${plural(byJob.size, "partition")}`;
  },
};

const broker = z.object({
  ...{ Broker: whole, Host: z.string().optional(), Rack: z.string().nullish() },
  ...{ BrokerState: z.string().optional(), DiskCapacityMB: z.number().max(1e18).optional() },
});

export const brokerLoad: DumpReader<KafkaDumps> = {
  name: "its load",
  json(dump, into, findings) {
    if (!dump.has("brokers", 0, "Broker")) return undefined;
    const brokers = dump.as(z.array(broker), ["brokers"]);
    for (const { Broker, Host, Rack, BrokerState, DiskCapacityMB = 0 } of brokers) {
      const known = into.broker(String(Broker));
      known.listed = true;
      if (BrokerState?.toUpperCase() === "DEAD") known.dead = true;
      // With no rack set, it prints the host.
      if (Rack && Rack !== Host) known.rack ??= Rack;
      if (DiskCapacityMB > 0) known.storage = bytes(DiskCapacityMB);
    }
    const unwell = brokers.filter(({ BrokerState = "" }) => /^(?:DEMOTED|BAD_DISKS)$/i.test(BrokerState));
    if (unwell.length > 0)
      findings.doubt(
        `Broker ${few(unwell.map(({ Broker, BrokerState }) => `${Broker} (${BrokerState})`))} is taken as sound, so a plan may give it copies and leadership.`,
        'To empty it, give it a "drain" column in a --servers table.',
      );
    into.brokerFile ??= dump.file;
    return `Cruise Control's load of ${plural(brokers.length, "broker")}`;
  },
};

const figure = z.union([amount, z.string().regex(/^\s*\d{1,18}(?:\.\d*)?(?:e[-+]?\d)?\s*$/i)]);
const capacity = z.object({
  brokerId: z.union([z.int(), z.string().regex(/^-?\d+$/)]),
  capacity: z.object({ DISK: z.union([figure, z.record(z.string(), figure)]) }),
});

export const capacityFile: DumpReader<KafkaDumps> = {
  name: "its capacity file",
  json(dump, into) {
    if (!dump.has("brokerCapacities")) return undefined;
    for (const {
      brokerId,
      capacity: { DISK },
    } of dump.as(z.array(capacity), ["brokerCapacities"])) {
      const disks = typeof DISK === "object" ? Object.values(DISK) : [DISK];
      into.capacities.set(String(Number(brokerId)), bytes(sum(disks.map(Number))));
    }
    return "Cruise Control's disk capacities";
  },
};
