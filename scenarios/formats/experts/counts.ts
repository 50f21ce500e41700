// How many tokens each expert got: SGLang's logical_count, EPLB's matrix, or a table of layer, expert and count.
import { InputError, type KeyPath, LimitError } from "../../../src/errors.js";
import { formatCount, plural } from "../../../src/text.js";
import { INPUT_LIMITS } from "../../limits.js";
import { quote } from "../../suggest.js";
import { isTree, valueAt } from "../../tree.js";
import { dumpText, readDumpBytes, TAKE_AGAIN } from "../dump.js";
import type { Findings } from "../findings.js";
import { type JsonDump, splitJson } from "../json-dump.js";
import { isLogEntry } from "../noise.js";
import { readCountTable } from "./count-table.js";
import { CONVERT, type Counts, MOST_COUNT } from "./model.js";

export async function readCounts(file: string, findings: Findings): Promise<Counts> {
  const bytes = await readDumpBytes(file);
  const isZip = bytes.toString("latin1", 0, 2) === "PK";
  if (bytes[0] === 0x80 || (isZip && bytes.subarray(0, 1000).includes("data.pkl")))
    throw new InputError(
      "This is a PyTorch file.",
      `Save its counts as JSON, with RECORD set to its path: ${CONVERT}`,
      [],
      file,
    );
  const all = isZip ? [] : splitJson(dumpText(bytes, file, findings), file).documents;
  const documents = all.filter((one) => !isLogEntry(one));
  const [dump] = documents;
  const first = Array.isArray(dump?.data) ? dump.data[0] : dump?.data;
  const isRows = isTree(first) && !("logical_count" in first) && Object.keys(first).some((key) => /^expert/i.test(key));
  if (!dump || isRows) return readCountTable(file, findings);
  if (documents.length > 1)
    throw documents[1].refuse("This is a second JSON document.", "Give each a file of its own.");
  if (dump.has("physical_to_logical_map"))
    throw dump.refuse("This is a plan, not counts.", "Give the recorded counts.");
  const path = ["logical_count", "weight"].filter((key) => dump.has(key)).slice(0, 1);
  const isSglang = path[0] === "logical_count";
  if (path.length === 0 && !Array.isArray(dump.data))
    throw dump.refuse(
      "This JSON is in no known format.",
      'Give an object with "logical_count", or a list of layers, each a list of counts.',
    );
  const counts = readMatrix(dump, path);
  const shape = `${plural(counts.layers.size, "layer")} of ${plural(counts.experts, "expert")}`;
  findings.recognized.push({
    file,
    content: `${isSglang ? "SGLang's counts" : "a matrix of counts"} for ${shape}`,
  });
  if (!isSglang)
    findings.assume(
      "The matrix's first row is layer 0, and the map gets a row for each of its rows. SGLang needs one for each dense layer too.",
      "For SGLang, add a row of zeros to the matrix for each dense layer.",
    );
  return counts;
}

/** Layers × experts, or steps × layers × experts, whose steps add up. */
function readMatrix(dump: JsonDump, root: KeyPath): Counts {
  const listAt = (path: KeyPath, noun: string, length?: number): unknown[] => {
    const list = valueAt(dump.data, path);
    if (!Array.isArray(list) || list.length === 0)
      throw dump.refuse(
        `Got ${quote(list)}, not a list of ${noun}.`,
        "Give a list of layers, each a list of counts.",
        path,
      );
    if (length !== undefined && list.length !== length)
      throw dump.refuse(
        `This has ${formatCount(list.length)} ${noun}, and the first has ${formatCount(length)}.`,
        TAKE_AGAIN,
        path,
      );
    return list;
  };
  const hasSteps = isTree(valueAt(dump.data, [...root, 0, 0]));
  const steps = hasSteps ? listAt(root, "steps").map((_, s) => [...root, s]) : [root];
  const [layers, experts] = [listAt(steps[0], "layers").length, listAt([...steps[0], 0], "experts").length];
  if (layers * experts > INPUT_LIMITS.rows)
    throw new LimitError(
      `It has more than ${formatCount(INPUT_LIMITS.rows)} experts in all.`,
      "Give fewer layers.",
      [],
      dump.file,
    );
  const rows = Array.from({ length: layers }, () => new Float64Array(experts));
  for (const step of steps) {
    listAt(step, "layers", layers);
    for (const [l, row] of rows.entries()) {
      const counts = listAt([...step, l], "experts", experts);
      for (let e = 0; e < experts; e++) {
        const count = counts[e];
        if (typeof count !== "number" || !(count >= 0 && count <= MOST_COUNT))
          throw dump.refuse(`Got ${quote(count)}, not a count of tokens.`, "Give a number, 0 or more.", [
            ...step,
            l,
            e,
          ]);
        row[e] += count;
      }
    }
  }
  return { experts, layers: new Map(rows.entries()) };
}
