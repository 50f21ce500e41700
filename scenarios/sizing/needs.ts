// What a scenario asks of any fleet, read from its largest.
import type { Conflict } from "../../optimizers/placement/rules/rule.js";
import { spaceOf } from "../../optimizers/placement/space.js";
import { largestFleet } from "../../optimizers/sizing/fleet.js";
import type { Needs, Relaxation } from "../../optimizers/sizing/relaxation.js";
import { serviceFloor } from "../../optimizers/sizing/service-floor.js";
import { groupBy, sum } from "../../src/numeric/arrays.js";
import { type Limit, limitName } from "../../src/systems/target.js";
import { formatNumber, listNames, plural } from "../../src/text.js";
import { PLACEMENT_LIMITS, posePlacement } from "../placement/problem.js";
import { listedJobs } from "../pool/demand.js";
import { serversOf } from "../pool/model.js";
import type { JobEntry, PoolScenario } from "../pool/schema.js";
import type { Catalogue } from "./catalogue.js";
import { partsOf } from "./trial.js";

/** Only the heaviest layers bound a fleet; a trial checks them all. */
const MOST_LAYERS = 3;

export function takesAll({ jobs = [], optimize }: PoolScenario): boolean {
  return jobs.some(({ replicas = optimize?.replicas }) => replicas === "all");
}

/** A job that is on all of today's servers may be meant to be on all of any fleet, but keeps its count unless told. */
export function frozenCopiesNotes({ jobs = [], optimize }: PoolScenario, today: number): string[] {
  const frozen = jobs.filter(
    ({ servers, pinned, replicas = optimize?.replicas }) =>
      replicas === undefined && !pinned && servers?.length === today,
  );
  if (today < 2 || frozen.length === 0) return [];
  const names = listNames(
    frozen.map(({ name }) => name),
    4,
  );
  return [
    `Every fleet must hold ${today} copies of ${names}, as there are today. If any server can run any job, as behind a load balancer, set "optimize.replicas: all".`,
  ];
}

/** One for each layer, heaviest first. */
export function needsOf(scenario: PoolScenario, catalogue: Catalogue, limits: readonly Limit[]): Needs[] {
  const { optimize = {}, target } = scenario;
  const { types } = catalogue;
  const fewest = Math.max(1, sum(types.map(({ min }) => min)));
  // A job that is on every server has as many copies as the smallest fleet has servers, or more.
  const opened = (job: JobEntry): JobEntry =>
    (job.replicas ?? (job.pinned ? undefined : optimize.replicas)) === "all"
      ? { ...job, replicas: { min: job.allowed || job.pinned ? 1 : fewest } }
      : job;
  const { objective: _, percentile: __, order: ___, totalReplicas = PLACEMENT_LIMITS.copies, ...rules } = optimize;
  const whole = catalogue.whole({
    ...scenario,
    jobs: listedJobs(scenario).map(opened),
    optimize: { ...rules, totalReplicas },
  });
  const spaces = partsOf(whole).map((part) => spaceOf(posePlacement(part, serversOf(part)).problem));
  return spaces
    .sort((a, b) => b.peak.total - a.peak.total)
    .slice(0, MOST_LAYERS)
    .map((space) => {
      const { servers } = space.problem;
      const positions = new Map(servers.map(({ name }, k) => [name, k]));
      const samples = types.map((_, t) => positions.get(catalogue.firstOf(t) as string) ?? -1);
      const zones = groupBy(types.keys(), (t) => servers[samples[t]]?.zone);
      const allZones = [...zones].every(([zone, own]) => zone === undefined || own.some((t) => types[t].min > 0));
      const spreadHolds = allZones || !space.constraints.some((one) => one.spread && one.bindsEmptyServers);
      return { space, samples, limits, afterLoss: target?.afterLoss, spreadHolds };
    });
}

/** Why no fleet at all can do, if that shows at once. */
export function obstacleOf(
  needs: readonly Needs[],
  relaxations: readonly Relaxation[],
  { types }: Catalogue,
  timeUnit?: string,
): Conflict | undefined {
  const nobody = { jobs: [], servers: [] };
  const time = (value: number): string => `${formatNumber(value)}${timeUnit ? ` ${timeUnit}` : ""}`;
  for (const { space, limits } of needs) {
    for (const limit of limits) {
      const floor = serviceFloor(space, limit);
      if (!(floor > limit.most * (1 + 1e-6))) continue;
      return {
        ...{ ...nobody, rules: ["target"] },
        problem: `Even with no waiting, the service time alone gives a ${limitName(limit)} of ${time(floor)}, and the target is ${time(limit.most)}.`,
        mend: `Raise the target above ${time(floor)}, or offer faster servers: more of the same cannot help.`,
      };
    }
  }
  const [cut] = relaxations.flatMap((relaxation) => relaxation.failed(largestFleet(types)));
  if (!cut) return undefined;
  return {
    ...{ ...nobody, rules: cut.rules },
    problem: `Even the largest fleet on offer, of ${plural(sum(largestFleet(types)), "server")}, lacks the ${cut.what}.`,
    mend: `Raise "max" in the servers' counts, offer another kind, or loosen ${cut.rules.map((key) => (key === "stability" ? "the traffic" : `"${key}"`)).join(" or ")}.`,
  };
}
