// kafka-log-dirs.sh --describe: two banner lines, then the size of every copy as JSON.
import * as z from "zod";
import { plural } from "../../../src/text.js";
import { type DumpReader, TAKE_AGAIN } from "../dump.js";
import { few } from "../findings.js";
import { amount, whole } from "../json-dump.js";
import type { KafkaDumps } from "./dumps.js";

const copy = z.object({ partition: z.string(), size: amount, isFuture: z.boolean().optional() });
const logDir = z.object({ error: z.string().nullish(), partitions: z.array(copy) });
const schema = z.compile(z.object({ brokers: z.array(z.object({ broker: whole, logDirs: z.array(logDir) })) }));

const BANNER = /^[ \t]*(?:Querying brokers for log directories|Received log directory) information/m;

export const logDirs: DumpReader<KafkaDumps> = {
  name: "kafka-log-dirs.sh --describe",
  json(dump, into, findings) {
    if (!dump.has("brokers", 0, "logDirs") && !(dump.has("brokers") && BANNER.test(dump.heading))) return undefined;
    const { brokers } = dump.as(schema);
    const failed = new Set<string>();
    for (const { broker, logDirs } of brokers) {
      const id = String(broker);
      into.broker(id).answered = true;
      for (const { error, partitions } of logDirs) {
        if (error) failed.add(id);
        for (const { partition, size, isFuture } of partitions) {
          if (isFuture) continue;
          const stored = into.logs.get(partition);
          if (!stored) into.logs.set(partition, { size, brokers: [id] });
          else {
            stored.size = Math.max(stored.size, size);
            if (!stored.brokers.includes(id)) stored.brokers.push(id);
          }
        }
      }
    }
    if (failed.size > 0)
      findings.doubt(
        `${dump.file} shows a failed disk on broker ${few(failed)}. A plan does not rebuild the copies that were on it.`,
        'Replace the disk, or drain the broker with a "drain" column in a --servers table.',
      );
    return `the sizes of partitions on ${plural(brokers.length, "broker")}`;
  },
  text(dump) {
    if (dump.hadJson || !dump.lines.some((line) => BANNER.test(line))) return undefined;
    const last = dump.lines.findLastIndex((line) => line.trim() !== "");
    throw dump.refuse(last, "The output of kafka-log-dirs.sh is cut short before its JSON.", TAKE_AGAIN);
  },
};
