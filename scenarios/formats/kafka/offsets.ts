// kafka-get-offsets.sh: a line a partition, as topic:partition:offset.
import { plural } from "../../../src/text.js";
import { type DumpReader, TAKE_AGAIN, warnOfStrays } from "../dump.js";
import type { KafkaDumps } from "./dumps.js";

/** Old releases can leave the offset empty. A negative one stands for "unknown". */
const ROW = /^\s*([\w.-]{1,249}):(\d{1,10}):(\d{1,19}|-\d+|)\s*$/;
const LIKE_A_ROW = /^\s*[\w.-]+(?::\d*(?::\S*)?)?\s*$/;

export const offsetListing: DumpReader<KafkaDumps> = {
  name: "kafka-get-offsets.sh",
  text(dump, into, findings) {
    const [rows, byJob, unknown] = [[] as number[], new Map<string, bigint>(), new Set<string>()];
    let openEnd: { name: string; place: string } | undefined;
    for (const [line, text] of dump.lines.entries()) {
      const [, topic, partition, offset] = ROW.exec(text) ?? [];
      if (topic === undefined) {
        if (rows.length > 0 && LIKE_A_ROW.test(text) && (text.includes(":") || dump.endsIn(line)))
          throw dump.refuse(line, "This row is cut short or damaged: it is not topic:partition:offset.", TAKE_AGAIN);
        continue;
      }
      const name = `${topic}-${Number(partition)}`;
      if (byJob.has(name) || unknown.has(name))
        throw dump.refuse(line, `${name} is listed again.`, "Save each snapshot of the offsets to a file of its own.");
      rows.push(line);
      if (/^\d/.test(offset)) byJob.set(name, BigInt(offset));
      else unknown.add(name);
      if (dump.endsIn(line)) openEnd = { name, place: dump.place(line) };
    }
    if (rows.length === 0) return undefined;
    warnOfStrays(dump, rows, findings);
    into.offsets.push({ file: dump.file, byJob, openEnd });
    return `the offsets of ${plural(byJob.size, "partition")}`;
  },
};
