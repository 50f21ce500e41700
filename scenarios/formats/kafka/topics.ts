// kafka-topics.sh --describe: a header for each topic, then a row a partition. Fields are read by their labels.
import { groupBy, smallest } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import { type DumpReader, TAKE_AGAIN, type TextDump, warnOfStrays } from "../dump.js";
import { addPartition, type KafkaDumps, type Partition } from "./dumps.js";

const START = /^\s*Topic:\s*(\S*)/i;
const HEADER = /\sPartitionCount:\s*(\d+)\s+ReplicationFactor:\s*(\d+)/i;
const NUMBER = /\sPartition:\s*(\d+)\s/i;
const LEADER = /\sLeader:\s*(\d+|-1|none)\s/i;
/** A list may be empty, and runs to the next label or the end of the line. */
const [REPLICAS, IN_SYNC, ADDING, REMOVING] = [
  "(?<!Adding |Removing )Replicas",
  "Isr",
  "Adding Replicas",
  "Removing Replicas",
].map((label) => new RegExp(`\\b${label}:(?:\\s*(\\d+(?:, ?\\d+)*))?(?=\\s+[a-z]|\\s*$)`, "i"));

interface Header {
  readonly line: number;
  readonly count: number;
  readonly factor: number;
  /** Releases that print a topic's id also mark the moves under way. */
  readonly marksMoves: boolean;
}

export const topicListing: DumpReader<KafkaDumps> = {
  name: "the output of kafka-topics.sh --describe",
  text(dump, into, findings) {
    const rows = [...dump.lines.keys()].filter((i) => START.test(dump.lines[i]));
    if (!rows.some((i) => /\sPartition(?:Count)?:/i.test(dump.lines[i]))) return undefined;
    const [headers, byJob] = [new Map<string, Header>(), new Map<string, Partition>()];
    for (const line of rows) {
      const text = dump.lines[line];
      const [topic, header] = [START.exec(text)?.[1] ?? "", HEADER.exec(text)];
      if (header) {
        headers.set(topic, {
          line,
          count: Number(header[1]),
          factor: Number(header[2]),
          marksMoves: /TopicId:/i.test(text),
        });
        continue;
      }
      const partition = readRow(dump, line, topic);
      const problem = addPartition(byJob, partition);
      if (problem) throw dump.refuse(line, problem, TAKE_AGAIN);
      // A row that is cut short may have lost the replicas that leave.
      const isLong = partition.replicas.length > (headers.get(topic)?.factor ?? Number.POSITIVE_INFINITY);
      if (dump.endsIn(line) && isLong && !/Elr:/i.test(text)) partition.frozen ??= "unclear";
    }
    const last = dump.lines.length - 1;
    if (/^\s*T(?:o|op|opi|opic)?$/.test(dump.lines[last]))
      throw dump.refuse(last, "The listing is cut short here.", TAKE_AGAIN);
    const topics = groupBy(byJob.values(), ({ topic }) => topic);
    for (const [topic, header] of headers) checkTopic(dump, topic, header, topics.get(topic) ?? []);
    warnOfStrays(dump, rows, findings);
    into.list("topics", { file: dump.file, byJob });
    return `a topic listing of ${plural(byJob.size, "partition")} in ${plural(topics.size, "topic")}`;
  },
};

function readRow(dump: TextDump, line: number, topic: string): Partition {
  const text = dump.lines[line];
  const ids = (label: RegExp): string[] | undefined => {
    const found = label.exec(text);
    return found ? (found[1]?.split(/, ?/) ?? []) : undefined;
  };
  const [number, leader] = [NUMBER.exec(text)?.[1], LEADER.exec(text)?.[1]];
  const [replicas, inSync] = [ids(REPLICAS), ids(IN_SYNC)];
  const isMoving = /\sIsr:.*\s(?:Adding|Removing)\b/i.test(text);
  const [adding, removing] = isMoving ? [ids(ADDING), ids(REMOVING)] : [[], []];
  if (number === undefined || leader === undefined || !replicas || !inSync || !adding || !removing)
    throw dump.refuse(
      line,
      "This row is cut short or damaged: it needs Partition, Leader, Replicas and Isr.",
      TAKE_AGAIN,
    );
  return {
    topic,
    number: Number(number),
    replicas: isMoving ? replicas.filter((id) => !removing.includes(id)) : replicas,
    leader: /^\d/.test(leader) ? leader : null,
    inSync,
    move: isMoving ? { adding, removing } : undefined,
    frozen: /MarkedForDeletion:\s*true/i.test(text) ? "deleted" : undefined,
  };
}

function checkTopic(dump: TextDump, topic: string, header: Header, partitions: readonly Partition[]): void {
  if (partitions.length !== header.count) {
    const problem = `The topic ${topic} has ${plural(header.count, "partition")}, but the listing has ${plural(partitions.length, "row")} for it.`;
    throw dump.refuse(header.line, problem, TAKE_AGAIN);
  }
  const isDeleted = /MarkedForDeletion:\s*true/i.test(dump.lines[header.line]);
  const usual = Math.min(header.factor, smallest(partitions.map(({ replicas }) => replicas.length)));
  for (const partition of partitions) {
    const { replicas, inSync = [], move } = partition;
    if (isDeleted) partition.frozen = "deleted";
    // An old release lists the old and the new replicas of a move together, with no mark.
    else if (!header.marksMoves && !move && replicas.length > usual && inSync.length < replicas.length)
      partition.frozen ??= "unclear";
  }
}
