import type { TimeUnit } from "../../fields.js";

/** Whole numbers, so that a change of unit rounds only once. */
export const NANOSECONDS: Readonly<Record<TimeUnit, number>> = {
  ns: 1,
  us: 1e3,
  ms: 1e6,
  s: 1e9,
  min: 60e9,
  h: 3600e9,
  day: 86_400e9,
};

const SPELLINGS: Readonly<Record<TimeUnit, string>> = {
  ns: "ns nsec nanos nanosecond",
  us: "us µs μs usec micros microsecond",
  ms: "ms msec millis millisecond",
  s: "s sec second",
  min: "m min minute",
  h: "h hr hour",
  day: "d day",
};

const UNITS = new Map(
  Object.entries(SPELLINGS).flatMap(([unit, words]) =>
    words.split(" ").flatMap((word) => (word.length > 1 ? [word, `${word}s`] : [word]).map((one) => [one, unit])),
  ) as [string, TimeUnit][],
);

/** The unit that a word such as "msec" or "Seconds" names. */
export function timeUnitOf(word: string): TimeUnit | undefined {
  return word === "M" ? undefined : UNITS.get(word.toLowerCase());
}
