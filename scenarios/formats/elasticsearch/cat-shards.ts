// _cat/shards: a row a copy.
import { plural } from "../../../src/text.js";
import { quote } from "../../suggest.js";
import type { Findings } from "../findings.js";
import { ADDRESS, bytesAt, type CatRows, type CatTable, countAt, FIGURE } from "./cat.js";
import { addCopy, type Copy, STATES } from "./dumps.js";

const COLUMNS = {
  index: "index i idx",
  shard: "shard s sh",
  role: "prirep p pr primaryorreplica",
  state: "state st",
  docs: "docs d dc",
  size: "store sto",
  node: "node n",
  id: "id",
  queries: "search.query_total sqto searchquerytotal",
  writes: "indexing.index_total iito indexingindextotal",
};
type Key = keyof typeof COLUMNS;

const BARE = new RegExp(
  String.raw`^\s*(\S+)\s+(\d+)\s+([pr])\s+([a-z]+)(?:((?:\s+${FIGURE}){0,3})\s+${ADDRESS}\s+(\S.*))?\s*$`,
  "i",
);
/** A moving copy's node: the source, then the target's address, id and name. */
const MOVING = /^(.+?) +-> +\S+ +\S+ +(.+)$/;
const ROLES = new Map(["p", "primary", "r", "replica", "s"].map((role) => [role, role[0] === "p"]));

export const catShards: CatTable<Key> = {
  columns: COLUMNS,
  fits: (has) => has("index") && has("shard"),
  bare(line) {
    const [, index, shard, role, state, figures = "", node] = BARE.exec(line) ?? [];
    if (index === undefined || !STATES.some((one) => one === state.toUpperCase())) return undefined;
    // The count of documents comes first, and may be blank.
    const cells = figures.split(/\s+/).slice(1);
    const [docs, size] = /b$/i.test(cells[0] ?? "") ? [undefined, cells[0]] : cells;
    return { index, shard, role, state, docs, size, node: node?.trimEnd() };
  },
  add(rows, into, findings) {
    const [byJob, nodes] = [new Map<string, Copy[]>(), new Map<string, string>()];
    // One string for each node, as there may be a million rows.
    const shared = (node: string): string => nodes.get(node) ?? (nodes.set(node, node).get(node) as string);
    let [last, small] = ["", 0];
    for (let row = 0; row < rows.length; row++) {
      const cells = rows.at(row);
      const { index, node: text = "" } = cells;
      const [shard, primary] = [countAt(rows, row, cells.shard), ROLES.get(cells.role?.toLowerCase() ?? "")];
      if (index === undefined || shard === undefined || primary === undefined)
        throw rows.refuse(
          row,
          "The row lacks its index, its shard, or a p or r.",
          'Take the dump again, whole, and with "prirep" among its columns.',
        );
      const [, node = text, target] = (text.includes("->") && MOVING.exec(text)) || [];
      const stated = cells.state?.toUpperCase() ?? (target ? "RELOCATING" : text ? "STARTED" : "UNASSIGNED");
      const state = STATES.find((one) => one === stated);
      if (!state) throw rows.refuse(row, `${quote(cells.state)} is no state of a shard.`);
      if (state === "RELOCATING" && !target && / ->?(?: |$)/.test(text))
        throw rows.refuse(row, "The row is cut short.");
      if (rows.endsOpen && row === rows.length - 1) checkLastNode(rows, target ?? node, nodes, findings);
      const size = bytesAt(rows, row, cells.size, into);
      // A size with a unit is no number here. It can be stale, and so small, but not in the wrong unit.
      if (Number(cells.size) > 0 && Number(cells.size) < Number(cells.docs)) small++;
      if (cells.id && node && !target) into.names.set(cells.id, node);
      last = `${index}/${shard}`;
      const problem = addCopy(byJob, last, {
        primary,
        state,
        node: state === "UNASSIGNED" ? "" : shared(node),
        target,
        size,
        queries: countAt(rows, row, cells.queries),
        writes: countAt(rows, row, cells.writes),
      });
      if (problem) throw rows.refuse(row, problem);
    }
    for (const [name, copies] of byJob) {
      if (copies.filter(({ primary }) => primary).length === 1) continue;
      let row = 0;
      while (`${rows.at(row).index}/${Number(rows.at(row).shard)}` !== name) row++;
      throw rows.refuse(
        row,
        `${name} needs one row for its primary, so the listing is cut short or mixed with another.`,
      );
    }
    if (2 * small > rows.length)
      findings.warn(
        `${rows.file}: most shards have more documents than bytes. If "bytes=" named another unit, use "bytes=b".`,
      );
    into.listings.push({ file: rows.file, byJob, byId: false, doubted: (name) => name === last });
    return `${plural(rows.length, "copy", "copies")} of ${plural(byJob.size, "shard")}`;
  },
};

/** A name that lost its end would be one more node. */
function checkLastNode(
  rows: CatRows<Key>,
  node: string,
  others: ReadonlyMap<string, string>,
  findings: Findings,
): void {
  if (node === "" || others.has(node)) return;
  const whole = [...others.keys()].find((other) => other.startsWith(node));
  if (!whole) {
    findings.warn(
      `${rows.file} ends in the name ${quote(node)}, which no other row has. See that it is not cut short.`,
    );
    return;
  }
  const problem = `The file ends in ${quote(node)}, which looks like ${quote(whole)} cut short.`;
  throw rows.refuse(rows.length - 1, problem, "Take the dump again or, if the name is whole, end the line.");
}
