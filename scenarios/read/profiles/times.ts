// The ways in which tables spell a time, and name a column of times.
import { positionsOf } from "../match.js";

const TIME_HEADER =
  /^(?:profile|(?:time|timestamp|date|datetime)(?:utc|ms|s)?|t|ts|epoch|unixtime|starttime|hour|hourofday|minute|day|weekday|week|month|period|window|interval|bucket|step|phase|scenario|workload|domain|dataset)$/;
/** What a table in the long form may call its rates. */
export const VALUE_HEADER = /^_?(?:value|count)\b/i;

const CLOCK = String.raw`\d{1,2}(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?|h\d\d| ?[ap]m)`;
const ZONE = String.raw`(?: ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))*`;
const MONTH =
  "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";
const WEEKDAY = "(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?";
const DATE = String.raw`\d{4}[-/.]\d\d?(?:[-/.]\d\d?)?(?!\d)|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?/\d\d?|${MONTH}(?: \d\d?,?)?(?:[ -]\d{4})?|\d\d?[ -]${MONTH}(?:[ -]\d{2,4})?|${WEEKDAY}`;
const HOUR = String.raw`(?:h|hr|hour|t|day|week)[ _-]?\d{1,3}|\d\d?h`;
const EPOCH = /^1\d{9}(?:\d{3}|\.\d+)?$/;
const TIME = new RegExp(
  `^(?:(?:rate|qps|rps)[ _.@-]+)?(?:(?:${DATE})(?:(?:,? |T| @ )${CLOCK}${ZONE})?|${CLOCK}${ZONE}(?: ?[-–] ?${CLOCK})?|${HOUR})$`,
  "i",
);
const PART_OF_DAY = /^(?:day|night|morning|noon|afternoon|evening|peak|off[ -]?peak|weekday|weekend)$/i;
const ISO = /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?)?$/i;

export function isTime(text: string): boolean {
  return text.length < 60 && (TIME.test(text) || EPOCH.test(text));
}

export function findTimeColumn(headers: readonly string[]): number | undefined {
  return timeColumns(headers)[0];
}

export function timeColumns(headers: readonly string[]): number[] {
  return positionsOf(headers, TIME_HEADER);
}

/** The headers that are times, if there are several. `loosely` also takes "night", and hours as bare numbers. */
export function timeHeaders(headers: readonly string[], loosely: boolean): number[] {
  const where = (test: (header: string) => boolean): number[] =>
    headers.flatMap((header, position) => (test(header) ? [position] : []));
  const times = where((header) => isTime(header) || (loosely && PART_OF_DAY.test(header)));
  if (times.length > 1) return times;
  const whole = loosely ? where((header) => /^\d{1,4}$/.test(header)) : [];
  const step = (k: number): number => Number(headers[whole[k]]) - Number(headers[whole[k - 1]]);
  return whole.length > 2 && whole.every((_, k) => k === 0 || (step(k) > 0 && step(k) === step(1))) ? whole : [];
}

/** A number that orders times, where the spelling leaves no doubt. A time with no zone counts as UTC. */
export function instantOf(text: string): number | undefined {
  if (EPOCH.test(text)) return Number(text) * (Number(text) < 1e11 ? 1000 : 1);
  if (/^\d+(?:\.\d+)?$/.test(text)) return Number(text);
  const clock = /^(\d\d?):(\d\d)(?::(\d\d))?$/.exec(text);
  if (clock) return 1000 * (3600 * Number(clock[1]) + 60 * Number(clock[2]) + Number(clock[3] ?? 0));
  const [, year, month, day, time = "00:00", hours = "+00", minutes = "00"] = ISO.exec(text) ?? [];
  const instant = Date.parse(`${year}-${month}-${day}T${time}${hours}:${minutes}`);
  return Number.isNaN(instant) ? undefined : instant;
}

/** Whether profiles follow one another, so that a gap lies between its neighbours. */
export function isTimeline(names: readonly string[]): boolean {
  return names.every((name) => instantOf(name) !== undefined || isTime(name.replace(/ \(\d+\)$/, "")));
}

/** The distinct times of a column, in order of time if that is known, and the one that each row has. */
export function listTimes(texts: readonly string[]): { names: string[]; timeOf: Int32Array } {
  const distinct = [...new Set(texts)];
  const instants = distinct.map(instantOf);
  const keys = instants.includes(undefined) ? [...distinct.keys()] : (instants as number[]);
  const ranks = new Map([...new Set(keys)].sort((a, b) => a - b).map((key, rank) => [key, rank]));
  const rankOf = new Map(distinct.map((text, k) => [text, ranks.get(keys[k]) as number]));
  const names: string[] = new Array(ranks.size);
  for (const [text, rank] of rankOf) names[rank] ??= text;
  return { names, timeOf: new Int32Array(texts.length).map((_, row) => rankOf.get(texts[row]) as number) };
}
