/** A number to four significant digits, the precision of every message and report. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(3).replace(/\.?0*e\+?/, "e");
  const rounded = Number(value.toPrecision(4));
  return size >= 9999.5 ? formatCount(rounded) : String(rounded);
}

/** A whole number in full, with thousands separators. */
export function formatCount(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 server" or "3 servers". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** "a, b and c", cut to `most` names and a count of the rest. */
export function listNames(names: readonly string[], most = 8): string {
  const shown =
    names.length > most ? [...names.slice(0, most - 1), `${formatCount(names.length - most + 1)} more`] : names;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

const BYTE_UNITS = ["B", "kB", "MB", "GB", "TB", "PB", "EB"];

/** A size: "412 GB" if sizes are bytes, and else a plain number. */
export function formatSize(size: number, unit?: "bytes"): string {
  if (!unit) return formatNumber(size);
  const rounded = Number(size.toPrecision(3));
  const power = Math.min(BYTE_UNITS.length - 1, Math.max(0, Math.floor(Math.log10(Math.abs(rounded)) / 3)));
  return `${formatNumber(Number((rounded / 1000 ** power).toPrecision(3)))} ${BYTE_UNITS[power]}`;
}
