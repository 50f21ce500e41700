import { DEFAULT_POLICY, familyOf, isAnalytic } from "../../src/policies/index.js";
import { isRandomPool } from "../../src/pools/pool.js";
import { isSameLaw } from "../../src/simulation/service-law.js";
import { isStableLoad } from "../../src/stability.js";
import { formatCount, formatNumber, listNames, plural } from "../../src/text.js";
import type { PoolModel } from "./model.js";
import type { PoolEvaluation } from "./result.js";
import type { PoolScenario } from "./schema.js";
import type { ServerList } from "./servers.js";

/** Within this of full load, the rounding of the rates shows in the first eight digits of the delay. */
const NEARLY_FULL = 1e-7;

/** Why figures of a stable pool are missing or less sure than they look. */
export function evaluationNotes(result: Omit<PoolEvaluation, "notes">): string[] {
  const { jobs, policy, bottleneck, stable } = result;
  if (!stable) return splitOverloadNotes(result);
  const waiting = familyOf(policy) === "waiting";
  const missing = jobs.filter((job) => (waiting ? job.meanWaitingTime : job.meanResponseTime) === null);
  const silent = result.exact ? 0 : missing.filter(({ rate, writeRate }) => !rate && !writeRate).length;
  const unseen = missing.length - silent;
  const slack = 1 - bottleneck.load;
  const notes = [
    slack < NEARLY_FULL &&
      `The bottleneck is within ${formatNumber(slack)} of full, so the rounding of the rates leaves only about ${Math.floor(Math.log10(slack / Number.EPSILON))} digits of each delay.`,
    silent > 0 &&
      `A simulation has no figures for a job without traffic; there ${silent > 1 ? "are" : "is"} ${formatCount(silent)}.`,
    unseen > 0 &&
      !result.exact &&
      `The simulation met too few requests of ${plural(unseen, "job")} to give their own figures.`,
    unseen > 0 &&
      result.exact &&
      'The overall figures are exact, but those of some single jobs would take too long and are left out. "method: sampled" estimates them.',
    waiting &&
      jobs.some((job) => job.meanResponseTime === null && job.meanWaitingTime !== null) &&
      'A job whose servers differ in rate has a waiting time but no response time of its own, as no formula says which server runs it. The "simulate" command estimates that.',
    jobs.some(({ rate }) => rate > 0) &&
      [result, ...jobs.filter(({ rate }) => rate > 0)].some((row) =>
        Object.values(row.percentiles ?? {}).includes(null),
      ) &&
      'Some percentiles are left out, because too few samples lay beyond them for an honest interval. A smaller "precision", or naming them in "include.percentiles", takes more.',
  ];
  return notes.filter((note) => note !== false);
}

/** An overload that only the split causes can be cured by routing, which the user should know. */
export function splitOverloadNotes({ policy, bottleneck, bestRoutedLoad }: Omit<PoolEvaluation, "notes">): string[] {
  if (bestRoutedLoad === undefined) return [];
  const overload = `Under ${policy} routing, ${listNames(bottleneck.servers, 4)} would get ${formatNumber(bottleneck.load)} times its capacity.`;
  const best = formatNumber(bestRoutedLoad);
  return [
    isStableLoad(bestRoutedLoad)
      ? `${overload} Better routing would carry this traffic: with join-shortest-queue, or the right weights, the same copies have a bottleneck load of ${best}.`
      : `${overload} Better routing would not carry it: even the best leaves a bottleneck load of ${best}.`,
  ];
}

/** Keys that belong to another command, where a user might think that they count. */
export function unusedKeyNotes({ service, simulate, policy = DEFAULT_POLICY }: PoolScenario): string[] {
  const other = simulate?.service && !isSameLaw(simulate.service, service) && !isAnalytic(policy);
  return other
    ? [
        'These figures do not use "simulate.service", which is for the "simulate" command. Give the law as "service" to use it here.',
      ]
    : [];
}

/** A load past this is more likely a slip of units than an overload. */
const IMPLAUSIBLE_LOAD = 5;

/** Doubts on whether the scenario's units mean what its writer thinks. `load` is the one that results. */
export function unitNotes(scenario: PoolScenario, { entries }: ServerList, load: number): string[] {
  const unrated = entries.every(({ rate, workers }) => rate === undefined && workers === undefined);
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

/** For each job with an option whose servers are all down: whether it has no other. */
function jobsCutOff({ servers, jobs, system: { pool } }: PoolModel): { name: string; wholly: boolean }[] {
  if (!servers.anyDown || isRandomPool(pool)) return [];
  const isDown = ({ index }: { index: number }): boolean =>
    pool.classes[index].servers.every((k) => servers.entry(k).down);
  return jobs
    .filter(({ parts }) => parts.some(isDown))
    .map(({ name, parts }) => ({ name, wholly: parts.every(isDown) }));
}

/** The names of the jobs whose servers are all down. */
export function unservedJobs(model: PoolModel): string[] {
  return jobsCutOff(model).flatMap(({ name, wholly }) => (wholly ? [name] : []));
}

export function drainNotes(model: PoolModel): string[] {
  const [{ servers }, { pool }] = [model, model.system];
  if (!servers.entries.some(({ drain, down }) => drain || down)) return [];
  const used = isRandomPool(pool)
    ? servers.rates.keys()
    : new Set(pool.classes.flatMap((one) => (one.traffic > 0 ? one.servers : [])));
  const drained = [...used].filter((k) => servers.entry(k).drain).map((k) => servers.name(k));
  const unserved = unservedJobs(model);
  const diverted = jobsCutOff(model).flatMap(({ name, wholly }) => (wholly ? [] : [name]));
  return [
    drained.length > 0 && `Jobs still use ${listNames(drained)}: "drain" takes effect only in a placement search.`,
    unserved.length > 0 &&
      `Every server of ${listNames(unserved, 4)} is down, so that traffic is not served and is left out.`,
    diverted.length > 0 &&
      `Some options of ${listNames(diverted, 4)} have only servers that are down, so their share goes to the other options.`,
  ].filter((note) => note !== false);
}
