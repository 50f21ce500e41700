import { isRandomPool } from "../../src/pools/pool.js";
import { formatNumber, listNames } from "../../src/text.js";
import type { PoolModel } from "./model.js";
import type { PoolEvaluation } from "./result.js";
import type { PoolScenario } from "./schema.js";
import type { ServerList } from "./servers.js";

/** Within this of full load, the rounding of the rates shows in the first eight digits of the delay. */
const NEARLY_FULL = 1e-7;

/** Why figures of a stable pool are missing or less sure than they look. */
export function evaluationNotes(result: Omit<PoolEvaluation, "notes">, unsettled = false): string[] {
  const { jobs, policy, bottleneck, stable } = result;
  if (!stable) return [];
  const waiting = policy === "cancel-on-start";
  const slack = 1 - bottleneck.load;
  const notes = [
    unsettled &&
      'The sampler had not settled when its warm-up had to end, so the true delay may be above the interval. A smaller "precision" gives it longer.',
    slack < NEARLY_FULL &&
      `The bottleneck is within ${formatNumber(slack)} of full, so the rounding of the rates leaves only about ${Math.floor(Math.log10(slack / Number.EPSILON))} digits of each delay.`,
    jobs.some((job) => (waiting ? job.meanWaitingTime : job.meanResponseTime) === null) &&
      'The overall figures are exact, but those of some single jobs would take too long and are left out. "method: sampled" estimates them.',
    waiting &&
      jobs.some((job) => job.meanResponseTime === null && job.meanWaitingTime !== null) &&
      'A job whose servers differ in rate has a waiting time but no response time of its own, as no formula says which server runs it. The "simulate" command estimates that.',
    [result, ...jobs].some((row) => Object.values(row.percentiles ?? {}).includes(null)) &&
      'Some percentiles are left out, because too few samples lay beyond them for an honest interval. Naming them in "include.percentiles", or a smaller "precision", takes more.',
  ];
  return notes.filter((note) => note !== false);
}

/** A load past this is more likely a slip of units than an overload. */
const IMPLAUSIBLE_LOAD = 5;

/** Doubts on whether the scenario's units mean what its writer thinks. `load` is the one that results. */
export function unitNotes(scenario: PoolScenario, { entries }: ServerList, load: number): string[] {
  const unrated = entries.every(({ rate }) => rate === undefined);
  const scaled = scenario.load !== undefined;
  const notes = [
    load > IMPLAUSIBLE_LOAD &&
      scaled &&
      `A load is a share of the capacity: for ${formatNumber(load)}%, give ${formatNumber(load / 100)}.`,
    load > IMPLAUSIBLE_LOAD &&
      !scaled &&
      (unrated
        ? 'No server has a rate, so each counts as 1. Give their rates, or set "load" to how busy they are, such as 0.8.'
        : "The traffic is many times the capacity. Check that the jobs' and the servers' rates are in the same units."),
    scenario.timeUnit !== undefined &&
      scaled &&
      unrated &&
      !scenario.jobs?.some(({ work }) => work !== undefined) &&
      `No server has a rate, so these times assume that each finishes one job per ${scenario.timeUnit}. Give their rates for real times.`,
  ];
  return notes.filter((note) => note !== false);
}

export function drainNotes({ servers, pool }: PoolModel): string[] {
  if (!servers.entries.some(({ drain }) => drain)) return [];
  const used = isRandomPool(pool)
    ? servers.rates.keys()
    : new Set(pool.classes.flatMap((one) => (one.traffic > 0 ? one.servers : [])));
  const names = [...used].filter((k) => servers.entry(k).drain).map((k) => servers.name(k));
  return names.length > 0
    ? [`Jobs still use ${listNames(names)}: "drain" takes effect only in a placement search.`]
    : [];
}
