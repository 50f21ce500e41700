import { traitsOf } from "../../src/policies/index.js";
import type { SimulatedRow } from "../../src/simulation/pool-experiment.js";
import { type Overload, races } from "../../src/simulation/pool-stability.js";
import type { RunSummary } from "../../src/simulation/run-summary.js";
import { isStableLoad } from "../../src/stability.js";
import { pooledStanding } from "../../src/systems/standing.js";
import { formatCount, formatNumber, listNames } from "../../src/text.js";
import type { PoolModel } from "../pool/model.js";
import { nameBottleneck, serverRows } from "../pool/rows.js";
import { describeService } from "./conduct.js";
import type { PoolTrial } from "./pool-trial.js";
import type { SimulatedPool } from "./result.js";

/** The figures of a trial whose experiment is over. */
export function poolResult(trial: PoolTrial): Omit<SimulatedPool, "analytic" | "notes"> {
  const { model, experiment } = trial;
  const { system, load } = model;
  const { plan } = experiment;
  const { policy } = plan;
  const { classes, servers, bottleneck: _, ...overall } = experiment.estimates();
  return {
    policy,
    service: describeService(system.service, plan.law),
    ...(traitsOf(policy).races && { copies: plan.identical ? "identical" : "independent" }),
    ...(traitsOf(policy).interrupts && { interruptions: plan.interruptions }),
    load,
    ...overall,
    ...(overall.stable === false && { reason: whyUnstable(trial, overall.run) }),
    bottleneck: nameBottleneck(model, pooledStanding(system)),
    jobs: jobRows(model, classes),
    servers: serverRows(model, servers),
  };
}

export function jobRows({ jobs, system }: PoolModel, figures: readonly SimulatedRow[]): SimulatedPool["jobs"] {
  const written = new Map(system.writes.map(({ row, rate }) => [row, rate]));
  return jobs.map(({ name, rate, work }, row) => ({
    name,
    rate,
    ...(work !== 1 && { work }),
    ...(written.has(row) && { writeRate: written.get(row) }),
    ...figures[row],
  }));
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
