import { isSameLaw } from "../../src/simulation/service-law.js";
import { formatNumber, listNames } from "../../src/text.js";
import { drainNotes } from "../pool/notes.js";
import { hasPercentiles } from "./contender.js";
import type { Entrant } from "./entrants.js";

function differs(a: number, b: number): boolean {
  return Math.abs(a / b - 1) > 1e-9;
}

/** How the candidates were brought to one traffic. `scaled` are the same ones at the reference `load`. */
export function trafficNotes(
  [first, ...others]: readonly Entrant[],
  scaled: readonly Entrant[],
  load: number,
): string[] {
  const capacityOf = ({ sample }: Entrant): number => sample.servers.capacity;
  const resized = others.filter((other) => differs(capacityOf(other), capacityOf(first)));
  const sizes = resized.map((other) => `${other.name} has ${formatNumber(capacityOf(other))}`);
  const ownDemand = ({ given, demand }: Entrant): number =>
    given.topology && given.load === undefined ? Number.NaN : demand;
  const rescaled = others
    .filter((other) => !resized.includes(other) && differs(ownDemand(other), ownDemand(first)))
    .map(({ name }) => name);
  const copied = scaled
    .slice(1)
    .filter((other) => first.hasWrites || other.hasWrites)
    .filter((other) => differs(other.load * capacityOf(other), scaled[0].load * capacityOf(first)))
    .map((other) => `${other.name} is at ${formatNumber(other.load)}`);
  return [
    resized.length > 0 &&
      `Capacities differ: ${first.name} has ${formatNumber(capacityOf(first))}, and ${listNames(sizes)}. All get the same traffic, and every load here is that traffic over the capacity of ${first.name}.`,
    rescaled.length > 0 && `The traffic given for ${listNames(rescaled)} was scaled to that of ${first.name}.`,
    copied.length > 0 &&
      `A write goes to every copy, so the same requests make different loads: when ${first.name} is at load ${formatNumber(load)}, ${listNames(copied)}. Every load here is that of ${first.name}.`,
  ].filter((note) => note !== false);
}

/** Keys that a comparison does not use, or not for every candidate. */
export function unusedKeyNotes(entrants: readonly Entrant[]): string[] {
  const whose = (test: (entrant: Entrant) => unknown): string =>
    listNames(entrants.filter(test).map(({ name }) => name));
  const keys = (["failures", "polynomial"] as const).filter((key) =>
    entrants.some(({ given }) => given.include?.[key] !== undefined),
  );
  const tailless = whose((entrant) => entrant.given.include?.percentiles?.length && !hasPercentiles(entrant));
  const overridden = whose(({ given, scenario }) => given.service && !isSameLaw(given.service, scenario.service));
  return [
    ...(keys.length > 0 ? [`Only "evaluate" gives ${listNames(keys.map((key) => `include.${key}`))}.`] : []),
    ...(tailless ? [`No formula gives the percentiles of ${tailless}. The "simulate" command estimates them.`] : []),
    ...(overridden ? [`The figures of ${overridden} use simulate.service, which overrides service.`] : []),
    ...entrants.flatMap(({ name, sample }) => drainNotes(sample).map((note) => `${name}: ${note}`)),
  ];
}
