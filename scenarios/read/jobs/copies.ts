// A table may have a row for each copy of a job, as Elasticsearch lists shards.
import { readFlag } from "../cells.js";
import type { Fields } from "../fields.js";
import type { Cell } from "../formats/grid.js";
import { plainHeader, positionsOf } from "../match.js";
import type { Sheet } from "../sheet.js";

const ROLE_HEADER = /^(?:prirep|role|type|copy|copytype|replicatype|(?:is)?(?:primary|leader))$/;
const FIRST = /^(?:p|pri|primary|leader|master)$/i;
const OTHER = /^(?:r|s|rep|replica|follower|secondary|standby|slave)$/i;
const ONE_SERVER = /^(?:server|host|node|nodename|broker)$/;

export function isPrimary(cell: Cell): boolean {
  return FIRST.test(String(cell)) || readFlag(String(cell)) === true;
}

/** The column that says whether a row is the primary copy. */
export function findRole(sheet: Sheet, fields: Fields): number | undefined {
  const servers = fields.get("servers");
  if (!servers) return undefined;
  return positionsOf(sheet.headers, ROLE_HEADER).find((position) => {
    const texts = [...new Set(sheet.columns[position])].map(String).filter(Boolean);
    const header = plainHeader(sheet.headers[position]);
    // A leader's id may be 0 or 1.
    const isFlag = (text: string): boolean =>
      /primary|leader/.test(header) &&
      readFlag(text) !== undefined &&
      (/\D/.test(text) || ONE_SERVER.test(plainHeader(sheet.headers[servers.position])));
    return texts.length > 0 && texts.every((text) => FIRST.test(text) || OTHER.test(text) || isFlag(text));
  });
}

/** Whether rows with the same name would be copies. Under a plural "servers" they are more likely a slip. */
export function mayListCopies(sheet: Sheet, fields: Fields, role: number | undefined): boolean {
  const servers = fields.get("servers");
  return servers !== undefined && (role !== undefined || ONE_SERVER.test(plainHeader(sheet.headers[servers.position])));
}

/** Drops the rows of copies that are on no server and have no traffic. */
export function dropUnassigned(sheet: Sheet, fields: Fields): number[] {
  const [name, servers, rate] = ["name", "servers", "rate"].map(
    (key) => sheet.columns[fields.get(key)?.position ?? -1],
  );
  const placed = new Set(name.filter((_, row) => servers[row] !== ""));
  const rows = [...name.keys()].filter((row) => servers[row] === "" && rate?.[row] === "" && placed.has(name[row]));
  const lines = rows.map((row) => sheet.lines[row]);
  sheet.drop(new Set(rows));
  return lines;
}
