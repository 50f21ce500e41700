// Where a job table says its jobs are now: under "replicas", or with the primary in a column of its own.
import { InputError } from "../../../src/errors.js";
import { quote } from "../../suggest.js";
import { warnThatItCounts } from "../added-columns.js";
import { namesIn } from "../cells.js";
import { TABLES } from "../columns.js";
import type { TableContext } from "../context.js";
import type { Field, Fields } from "../fields.js";
import { type Cell, Flaw } from "../formats/grid.js";
import { positionsOf } from "../match.js";
import { isNumber } from "../numbers.js";
import type { Sheet } from "../sheet.js";
import { NAME_PAIRS } from "./names.js";

const PRIMARY = /^(?:primary|leader|master)(?:node|host|server|broker|id)?$/;
const FOLLOWERS = /^(?:followers?|secondary|secondaries|standbys?|replica|replica(?:node|host|server)s?)\d?$/;
const NO_SERVER = /^(?:none|-1?)$/i;

function serversField(position: number): Field {
  return { key: "servers", column: TABLES.jobs.servers, rank: 0, position };
}

/** `role` is the column that says which copy a row is, if there is one. */
export function settleServers(sheet: Sheet, fields: Fields, role: number | undefined, context: TableContext): void {
  const [primary] = positionsOf(sheet.headers, PRIMARY).filter((position) => position !== role);
  const replicas = fields.get("replicas");
  const followers = primary === undefined ? [] : positionsOf(sheet.headers, FOLLOWERS);
  let isSure = false;
  if (replicas?.rank === 0 && !fields.has("servers") && listsServers(sheet, replicas.position, primary, context)) {
    fields.delete("replicas");
    fields.set("servers", serversField(replicas.position));
    isSure = true;
  }
  const others = [...followers, fields.get("servers")?.position ?? []].flat();
  if (primary === undefined || others.length === 0) return;

  const { isServer, warn } = context;
  const namesAt = (position: number, row: number): string[] => {
    const cell = sheet.columns[position][row];
    if (cell instanceof Flaw) throw sheet.refuse(cell.problem, cell.mend, row, position);
    return NO_SERVER.test(String(cell)) && !isServer(String(cell)) ? [] : namesIn(cell, isServer);
  };
  const isOdd = (row: number): boolean =>
    [primary, ...followers].some((position) => !namesAt(position, row).every(isServer));
  const odd = isSure ? -1 : sheet.lines.findIndex((_, row) => isOdd(row));
  if (odd >= 0) {
    for (const position of [primary, ...followers]) sheet.used.add(position);
    warn(
      `${sheet.place(odd)}: ignored the column ${quote(sheet.headers[primary])} and any of followers, as a name in them is no server's.`,
    );
    return;
  }
  if (!isSure) warnThatItCounts(sheet, primary, "each job's first server", context);
  const lists = sheet.lines.map((_, row): Cell => {
    const first = namesAt(primary, row);
    const list = [
      ...first,
      ...others.flatMap((position) => namesAt(position, row)).filter((name) => !first.includes(name)),
    ];
    return list.length > 0 ? list : "";
  });
  fields.set("servers", serversField(sheet.add([primary, ...others], lists)));
}

/** Whether "replicas" holds servers, as in Kafka's listings, and not counts. */
function listsServers(
  sheet: Sheet,
  position: number,
  primary: number | undefined,
  { isServer, warn }: TableContext,
): boolean {
  const cells = sheet.columns[position];
  const distinct = [...new Set(cells)].filter((cell) => cell !== "" && String(cell).toLowerCase() !== "all");
  const isList = (cell: Cell): boolean => {
    if (typeof cell !== "string") return Array.isArray(cell);
    const names = namesIn(cell, isServer);
    return isNumber(cell) ? names.length > 1 && names.every(isServer) : names.length > 1 || isServer(names[0] ?? "");
  };
  if (distinct.some(isList)) return true;

  const [[topic], [partition]] = [NAME_PAIRS[0].whole, NAME_PAIRS[0].part].map((form) =>
    positionsOf(sheet.headers, form),
  );
  const couldBeServers = distinct.length > 1 && distinct.every((cell) => isServer(String(cell)));
  if (!couldBeServers || (partition === undefined && primary === undefined)) return false;
  const agreesWith = (other: number): boolean =>
    cells.every((cell, row) => String(cell) === String(sheet.columns[other][row]));
  if (primary !== undefined && agreesWith(primary)) return true;
  if (topic !== undefined) {
    // All partitions of a topic have as many copies.
    const countOf = new Map(sheet.columns[topic].map((name, row) => [name, cells[row]]));
    if (sheet.columns[topic].some((name, row) => countOf.get(name) !== cells[row])) {
      warn(`${sheet.place(undefined, position)}: read these as servers, not counts, as they differ within a topic.`);
      return true;
    }
    if (countOf.size < sheet.length) return false;
  }
  const mend = 'Name the column "servers" if it says where each job is, or "copies" if it counts.';
  throw new InputError(
    "These replicas could be the ids of servers, or counts.",
    mend,
    [],
    sheet.place(undefined, position),
  );
}
