import { traitsOf } from "../../src/policies/index.js";
import { type Overload, races } from "../../src/simulation/pool-stability.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import { isStableLoad } from "../../src/stability.js";
import { pooledStanding } from "../../src/systems/standing.js";
import { formatCount, formatNumber, listNames, plural } from "../../src/text.js";
import type { ScenarioRun } from "../outcome.js";
import { nameBottleneck, serverRows } from "../pool/rows.js";
import { quote } from "../suggest.js";
import { describeService } from "./conduct.js";
import { analyticPoolFigures } from "./pool-analytic.js";
import type { PoolTrial } from "./pool-trial.js";
import type { SimulatedPool } from "./result.js";

/** Below this many samples a job's interval rests on too little. */
const FEW_SAMPLES = 100;

/** The result of a trial whose experiment is over. */
export async function poolResult(trial: PoolTrial, run: ScenarioRun): Promise<SimulatedPool> {
  const { scenario, model, experiment } = trial;
  const { system, load } = model;
  const { plan } = experiment;
  const { policy } = plan;
  const written = new Map(system.writes.map(({ row, rate }) => [row, rate]));
  const { classes, servers, bottleneck: _, ...overall } = experiment.estimates();
  const { analytic, notes } = await analyticPoolFigures(trial, run);
  const jobs = model.jobs.map(({ name, rate, work }, row) => ({
    name,
    rate,
    ...(work !== 1 && { work }),
    ...(written.has(row) && { writeRate: written.get(row) }),
    ...classes[row],
  }));
  return {
    policy,
    service: describeService(scenario.simulate?.service ?? scenario.service, plan.law),
    ...(traitsOf(policy).races && { copies: plan.identical ? "identical" : "independent" }),
    ...(traitsOf(policy).interrupts && { interruptions: plan.interruptions }),
    load,
    ...overall,
    ...(overall.stable === false && { reason: whyUnstable(trial, overall.run) }),
    bottleneck: nameBottleneck(model, pooledStanding(system)),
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
  const { servers } = nameBottleneck(model, { load, servers: groups, rows: [] });
  const whole = groups.length === experiment.plan.groupStart.length - 1;
  const where = whole ? "the pool" : `${servers.length > 1 ? "servers" : "server"} ${listNames(servers)}`;
  const times = `${formatNumber(load)} times`;
  switch (cause) {
    case "capacity":
      return whole
        ? `The traffic is ${times} the pool's capacity.`
        : `The jobs confined to ${where} bring ${times} the capacity there.`;
    case "fixed-split":
      return `Under ${experiment.plan.policy} routing, the split overloads ${where}, with up to ${times} a server's capacity. Better routing would carry the traffic.`;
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
  const arriving = jobs.filter(({ rate, writeRate }) => rate > 0 || writeRate);
  const rare = arriving.filter(({ samples }) => samples < FEW_SAMPLES).map(({ name }) => quote(name));
  const silent = jobs.filter(({ rate, writeRate }) => rate === 0 && !writeRate).map(({ name }) => quote(name));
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

function unusedKeys({
  scenario,
  model: {
    system: { policy },
  },
}: PoolTrial): string[] {
  const { simulate = {}, include = {} } = scenario;
  const formulas = (["alpha", "polynomial", "failures"] as const).filter((key) => include[key] !== undefined);
  return [
    simulate.copies === "identical" &&
      !traitsOf(policy).races &&
      `simulate.copies changes nothing under ${policy}, where no work is done twice.`,
    simulate.interruptions !== undefined &&
      !traitsOf(policy).interrupts &&
      `simulate.interruptions changes nothing under ${policy}, which interrupts no job.`,
    formulas.length > 0 && `Only "evaluate" gives ${listNames(formulas.map((key) => `include.${key}`))}.`,
    scenario.loads !== undefined && 'Only "compare" goes through the scenario\'s list of loads.',
  ].filter((note) => note !== false);
}
