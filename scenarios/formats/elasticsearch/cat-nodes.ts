// The _cat tables about nodes: allocation, nodes and nodeattrs.
import { plural } from "../../../src/text.js";
import { quote } from "../../suggest.js";
import { ADDRESS, bytesAt, type CatTable, countAt, FIGURE } from "./cat.js";
import { SHARED_NAME } from "./dumps.js";

const COLUMNS = {
  name: "node name n",
  id: "id nodeid",
  shards: "shards s",
  indices: "disk.indices di diskindices",
  used: "disk.used du diskused",
  free: "disk.avail da d disk diskavail",
  total: "disk.total dt disktotal",
  letters: "node.role r role noderole",
  roles: "node.roles rs",
  manager: "cluster_manager cm",
};

/** Later releases put three more figures after the first, and the roles last. */
const ALLOCATION = new RegExp(
  String.raw`^\s*(\d+)((?:\s+${FIGURE}){3})?\s+${FIGURE}\s+(${FIGURE})\s+(${FIGURE})\s+(${FIGURE})\s+\d+\s+\S+\s+${ADDRESS}\s+(\S.*?)\s*$`,
  "i",
);
const NO_NODE = /^\s*\d+\s+UNASSIGNED\s*$/;
const NODES = new RegExp(
  String.raw`^\s*${ADDRESS}(?:\s+-?\d[\d.]*){0,6}\s+([a-z]+|-)(?:\s+([a-z_,]+|-))?\s+[*-]\s+(\S.*?)\s*$`,
  "i",
);

/** _cat/allocation and _cat/nodes, which can each be given the other's columns. */
export const catNodes: CatTable<keyof typeof COLUMNS> = {
  columns: COLUMNS,
  fits: (has) => has("name") && (["indices", "total", "letters", "roles", "id"] as const).some(has),
  bare(line) {
    if (NO_NODE.test(line)) return { name: "UNASSIGNED" };
    const [, shards, later, used, free, total, rest] = ALLOCATION.exec(line) ?? [];
    if (rest !== undefined) {
      const [, name = rest, letters] = (later && /^(.*\S)\s+([a-z]+|-)$/.exec(rest)) || [];
      return { shards, used, free, total, name, letters };
    }
    const [, letters, roles, name] = NODES.exec(line) ?? [];
    return name === undefined ? undefined : { letters, roles, name };
  },
  add(rows, into) {
    if (rows.length === 0) throw rows.refuse(-1, "The table is cut short: it has a header and no node.");
    const seen = new Set<string>();
    let content = "the roles";
    for (let row = 0; row < rows.length; row++) {
      const cells = rows.at(row);
      const { name, letters, roles } = cells;
      if (name === "UNASSIGNED") continue;
      if (name === undefined) throw rows.refuse(row, "The row is cut short: it names no node.");
      if (seen.has(name)) throw rows.refuse(row, `Two nodes are named ${quote(name)}.`, SHARED_NAME);
      if (rows.endsOpen && row === rows.length - 1)
        into.openEnds.push({ name, refuse: (problem) => rows.refuse(row, problem) });
      seen.add(name);
      const node = into.node(name);
      const [used, free, total] = [cells.used, cells.free, cells.total].map((cell) => bytesAt(rows, row, cell, into));
      if (total !== undefined || (used !== undefined && free !== undefined)) {
        node.total = total ?? (used ?? 0) + (free ?? 0);
        node.used = used ?? (free === undefined ? undefined : node.total - free);
        content = "the disks";
      }
      if (cells.shards ?? cells.indices) node.allocation = { shards: countAt(rows, row, cells.shards) };
      node.roles = roles?.split(",") ?? letters ?? node.roles;
      if (roles ?? cells.manager) into.isOpenSearch = true;
      if (cells.id) into.names.set(cells.id, name);
    }
    return `${content} of ${plural(seen.size, "node")}`;
  },
};

const ATTRIBUTE = new RegExp(
  String.raw`^\s*(\S.*?)\s+\S+\s+${ADDRESS}\s+(?!${ADDRESS}\s)([a-z_]\S*)\s+(\S.*?)\s*$`,
  "i",
);

export const catAttributes: CatTable<"name" | "attribute" | "value"> = {
  columns: { name: "node name", attribute: "attr attr.name", value: "value attr.value" },
  fits: (has) => has("name") && has("attribute") && has("value"),
  bare(line) {
    const [, name, attribute, value] = ATTRIBUTE.exec(line) ?? [];
    return name === undefined || /^\S+\s+\d+\s+[pr]\s/.test(line) ? undefined : { name, attribute, value };
  },
  add(rows, into) {
    const [names, values] = [new Set<string>(), new Set<string>()];
    for (let row = 0; row < rows.length; row++) {
      const { name, attribute, value } = rows.at(row);
      const isOpen = rows.endsOpen && row === rows.length - 1;
      const isStub =
        isOpen &&
        !values.has(`${attribute} ${value}`) &&
        [...values].some((one) => one.startsWith(`${attribute} ${value ?? ""}`));
      if (name === undefined || attribute === undefined || isStub) throw rows.refuse(row, "The row is cut short.");
      if (value !== undefined) into.node(name).attributes.set(attribute, value);
      names.add(name);
      values.add(`${attribute} ${value}`);
    }
    return `the attributes of ${plural(names.size, "node")}`;
  },
};
