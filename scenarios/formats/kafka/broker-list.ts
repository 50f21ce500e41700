// kafka-broker-api-versions.sh: a block a live broker, whose first line has its id and rack.
import { plural } from "../../../src/text.js";
import { type DumpReader, TAKE_AGAIN } from "../dump.js";
import type { KafkaDumps } from "./dumps.js";

const FIRST_LINE = /^\s*\S+ +\(id: +(\d{1,10}) +rack: +(.*?)(?: +isFenced: +(true|false))?\)(?: +-> *(.*))?\s*$/i;
const API = /^\s*\w+\(\d+\):/;

export const brokerList: DumpReader<KafkaDumps> = {
  name: "kafka-broker-api-versions.sh",
  text(dump, into, findings) {
    let [count, isOpen, hasBlocks, last] = [0, false, false, 0];
    for (const [line, text] of dump.lines.entries()) {
      const [, id, rack, fenced, rest = ""] = (text.includes("(") && FIRST_LINE.exec(text)) || [];
      if (id === undefined) {
        const isCut = count > 0 && dump.endsIn(line) && /^[^\s)]+(?: +\(.*| *)$/.test(text);
        if (isCut || (/^\s*\S+ +\(id: +\d/i.test(text) && !rest))
          throw dump.refuse(line, "This broker's line is cut short or damaged.", TAKE_AGAIN);
        if (API.test(text)) [hasBlocks, last] = [true, line];
        if (/^\s*\)/.test(text)) isOpen = false;
        continue;
      }
      [count, isOpen, last] = [count + 1, rest.trim() === "(", line];
      Object.assign(into.broker(String(Number(id))), {
        listed: true,
        ...(!/^(?:null)?$/i.test(rack) && { rack }),
        ...(fenced?.toLowerCase() === "true" && { dead: true }),
      });
      if (/^ERROR/i.test(rest))
        findings.warn(
          `${dump.place(line)}: broker ${id} did not answer. It is taken as up, since the cluster lists it.`,
        );
    }
    if (count === 0) return undefined;
    // A listing of first lines alone, as grep leaves it, closes no block.
    if (isOpen && hasBlocks) throw dump.refuse(last, "The list of brokers is cut short here.", TAKE_AGAIN);
    into.brokerFile = dump.file;
    return `a list of ${plural(count, "broker")}`;
  },
};
