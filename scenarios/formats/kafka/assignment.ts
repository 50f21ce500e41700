// Reassignment JSON: bare, or as kafka-reassign-partitions.sh prints it under "Current partition replica assignment".
import * as z from "zod";
import { plural } from "../../../src/text.js";
import { type DumpReader, TAKE_AGAIN } from "../dump.js";
import { whole } from "../json-dump.js";
import { addPartition, type KafkaDumps, type Partition } from "./dumps.js";

const entry = z.object({ topic: z.string(), partition: whole, replicas: z.array(whole) });
const schema = z.compile(z.object({ partitions: z.array(entry) }));

export const assignment: DumpReader<KafkaDumps> = {
  name: "reassignment JSON",
  json(dump, into) {
    if (!dump.has("partitions")) return undefined;
    if (/Proposed partition reassignment/i.test(dump.heading)) return "a proposed assignment, which is not used";
    const byJob = new Map<string, Partition>();
    for (const [i, { topic, partition, replicas }] of dump.as(schema).partitions.entries()) {
      const problem = addPartition(byJob, { topic, number: partition, replicas: replicas.map(String) });
      if (problem) throw dump.refuse(problem, TAKE_AGAIN, ["partitions", i]);
    }
    into.list("assignment", { file: dump.file, byJob });
    return `the current assignment of ${plural(byJob.size, "partition")}`;
  },
};
