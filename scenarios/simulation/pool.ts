import { PoolExperiment } from "../../src/simulation/pool-experiment.js";
import { type Overload, races } from "../../src/simulation/pool-stability.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import { isStableLoad } from "../../src/stability.js";
import { formatCount, formatNumber, listNames, plural } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import { buildPoolModel, type PoolModel } from "../pool/model.js";
import { nameBottleneck, serverRows } from "../pool/rows.js";
import type { PoolScenario } from "../pool/schema.js";
import { quote } from "../suggest.js";
import { describeService, underScenarioKeys } from "./conduct.js";
import { analyticPoolFigures } from "./pool-analytic.js";
import type { SimulatedPool } from "./result.js";

/** A scenario made ready to simulate. */
export interface PoolTrial {
  readonly scenario: PoolScenario;
  readonly model: PoolModel;
  readonly experiment: PoolExperiment;
}

/** The work allowed for longer warm-ups where a command simulates many pools. */
const SHORT_PATIENCE = 4_000_000;
/** Below this many samples a job's interval rests on too little. */
const FEW_SAMPLES = 100;
/** With more rows, each has too few jobs for a percentile to be worth its memory. */
const MOST_UNASKED_ROWS = 1000;

export function poolTrial(scenario: PoolScenario, seed: number, patience?: number): PoolTrial {
  const model = buildPoolModel(scenario, seed);
  const { policy, pool } = model;
  const work: number[] = [];
  const rows: number[] = [];
  for (const [row, job] of model.jobs.entries()) {
    for (const { index } of job.parts) [work[index], rows[index]] = [job.work, row];
  }
  const { interruptions, ...settings } = scenario.simulate ?? {};
  // As in an evaluation, cancel-on-complete gives its tail unasked.
  const unasked = policy === "cancel-on-complete" && model.jobs.length <= MOST_UNASKED_ROWS ? [99] : [];
  const { percentiles = unasked, distribution } = scenario.include ?? {};
  const options = {
    ...settings,
    policy,
    seed,
    work,
    rows,
    percentiles,
    distribution,
    interruptions: policy === "balanced-fairness" ? interruptions : undefined,
  };
  return { scenario, model, experiment: underScenarioKeys(() => new PoolExperiment(pool, options, patience)) };
}

/** One of many trials of a command, of which only the mean response times are wanted. */
export function briefTrial(scenario: PoolScenario, seed: number): PoolTrial {
  return poolTrial({ ...scenario, include: { percentiles: [] } }, seed, SHORT_PATIENCE);
}

/** The result of a trial whose experiment is over. */
export async function poolResult(trial: PoolTrial, run: ScenarioRun): Promise<SimulatedPool> {
  const { scenario, model, experiment } = trial;
  const { policy, load } = model;
  const { plan } = experiment;
  const { classes, servers, bottleneck, ...overall } = experiment.estimates();
  const { analytic, notes } = await analyticPoolFigures(trial, run);
  const jobs = model.jobs.map(({ name, rate, work }, row) => ({
    name,
    rate,
    ...(work !== 1 && { work }),
    ...classes[row],
  }));
  return {
    policy,
    service: describeService(scenario.simulate?.service, plan.law),
    ...(policy === "cancel-on-complete" && { copies: plan.identical ? "identical" : "independent" }),
    ...(policy === "balanced-fairness" && { interruptions: plan.interruptions }),
    load,
    ...overall,
    ...(overall.stable === false && { reason: whyUnstable(trial, overall.run) }),
    bottleneck: nameBottleneck(model, bottleneck),
    jobs,
    servers: serverRows(model, servers),
    analytic,
    notes: [
      ...(overall.run.jobs > 0 && overall.stable !== false ? scarcityNotes(jobs) : []),
      ...unusedKeys(trial),
      ...notes,
    ],
  };
}

function describeOverload({ cause, groups, load }: Overload, { model, experiment }: PoolTrial): string {
  const { servers } = nameBottleneck(model, { load, servers: groups, classes: [] });
  const whole = groups.length === experiment.plan.groupStart.length - 1;
  const where = whole ? "the pool" : `${servers.length > 1 ? "servers" : "server"} ${listNames(servers)}`;
  const times = `${formatNumber(load)} times`;
  switch (cause) {
    case "capacity":
      return whole
        ? `The traffic is ${times} the pool's capacity.`
        : `The jobs confined to ${where} bring ${times} the capacity there.`;
    case "random-split":
      return `Random routing overloads ${where}, with up to ${times} a server's capacity.`;
    case "identical-copies":
      return `Copies of one size make ${where} no faster than one server, and the traffic is ${times} what that can do.`;
  }
}

function whyUnstable(trial: PoolTrial, run: RunSummary): string {
  const { plan, overload, bottleneck } = trial.experiment;
  if (overload) return describeOverload(overload, trial);
  const length = formatCount(run.warmupJobs + run.jobs / run.replications);
  const seen = `The backlog was still growing when the run ended, after up to ${length} jobs a replication.`;
  const load = formatNumber(bottleneck.load);
  if (!isStableLoad(bottleneck.load)) return `${seen} The bottleneck's load is ${load}.`;
  const cause = races(plan)
    ? "copies that get cancelled use up capacity too"
    : `${plan.policy} sends some servers more than they can do`;
  return `${seen} The bottleneck's load is only ${load}, but ${cause}.`;
}

function scarcityNotes(jobs: SimulatedPool["jobs"]): string[] {
  const arriving = jobs.filter(({ rate }) => rate > 0);
  const rare = arriving.filter(({ samples }) => samples < FEW_SAMPLES).map(({ name }) => quote(name));
  const silent = jobs.filter(({ rate }) => rate === 0).map(({ name }) => quote(name));
  const noTail = arriving.filter(({ percentiles = {} }) => Object.values(percentiles).includes(null)).length;
  return [
    rare.length > 0 &&
      `Fewer than ${FEW_SAMPLES} jobs of ${listNames(rare, 4)} were counted, so their figures are rough or missing. ` +
        "Raise simulate.jobs to see more of them.",
    silent.length > 0 && `No job of ${listNames(silent, 4)} ever arrives, so there is nothing to measure.`,
    noTail > 0 &&
      `A percentile is left out where fewer than ten jobs lie beyond it, as for ${plural(noTail, "kind of job", "kinds of job")}.`,
  ].filter((note) => note !== false);
}

function unusedKeys({ scenario, model: { policy } }: PoolTrial): string[] {
  const { simulate = {}, include = {} } = scenario;
  const formulas = (["alpha", "polynomial", "failures"] as const).filter((key) => include[key] !== undefined);
  return [
    simulate.copies === "identical" &&
      policy !== "cancel-on-complete" &&
      `simulate.copies changes nothing under ${policy}, where no work is done twice.`,
    simulate.interruptions !== undefined &&
      policy !== "balanced-fairness" &&
      `simulate.interruptions changes nothing under ${policy}, which interrupts no job.`,
    formulas.length > 0 && `Only "evaluate" gives ${listNames(formulas.map((key) => `include.${key}`))}.`,
    scenario.loads !== undefined && 'Only "compare" goes through the scenario\'s list of loads.',
  ].filter((note) => note !== false);
}
