// Proofs by counting and by flows that no design exists. They are quick at any size.
import { groupBy, range, smallest, sum } from "../../../src/numeric/arrays.js";
import { findBottleneck } from "../../../src/pools/stability/bottleneck.js";
import { poolAfterLoss } from "../../../src/pools/stability/losses.js";
import { pooledFatalLosses } from "../../../src/pools/stability/survival.js";
import { formatNumber, listNames, plural } from "../../../src/text.js";
import { type Conflict, named } from "../rules/rule.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

const MOST_JOB_CONFLICTS = 10;
const MOST_JOBS_NAMED = 1000;

export function findConflicts(space: Space): Conflict[] {
  const ofJobs = jobConflicts(space);
  if (space.problem.jobs.some((_, j) => space.choices(j).length === 0)) return ofJobs;
  // Jobs with the same choices act as one in a flow.
  const groups = [...groupBy(space.heaviestFirst, (j) => space.choices(j)).values()];
  let overload: Conflict | undefined;
  for (const traffic of space.traffics.toSorted((a, b) => b.total - a.total))
    overload ??= trafficConflict(space, traffic, groups);
  // A job that is too heavy alone is the sharper account of the same overload.
  const shared = overload && !(overload.jobs.length === 1 && ofJobs.length > 0) ? [overload] : [];
  if (ofJobs.length > 0) return [...shared, ...ofJobs];
  return [...shared, ...space.constraints.flatMap(({ conflict }) => conflict?.(space, space.fewestCopies) ?? [])];
}

/** The conflicts of single jobs, heaviest first. Jobs that need the same change share one entry. */
function jobConflicts(space: Space): Conflict[] {
  const tests = [...space.constraints.flatMap(({ jobConflict }) => jobConflict ?? []), roomConflict, speedConflict];
  const found: Conflict[] = [];
  for (const job of space.heaviestFirst) {
    let conflict: Conflict | undefined;
    for (const test of tests) conflict ??= test(space, job);
    if (conflict && found.push(conflict) === MOST_JOBS_NAMED) break;
  }
  const kinds = groupBy(found, ({ rules, servers, change }) => JSON.stringify([rules, servers, change]));
  return [...kinds.values()].slice(0, MOST_JOB_CONFLICTS).map(([first, ...alike]) => {
    if (alike.length === 0) return first;
    const others = alike.flatMap(({ jobs }) => jobs);
    const mend = `${first.mend} The same goes for ${listNames(others, 5)}${found.length === MOST_JOBS_NAMED ? ", at least" : ""}.`;
    return { ...first, jobs: [...first.jobs, ...others], mend };
  });
}

/** The cut that brings traffic under its cap, when it is now this multiple of it. */
export function cutFor(overload: number): string {
  return overload > 1 + 1e-9 ? `over ${formatNumber(100 * (1 - 1 / overload))}%` : "a little";
}

function trafficFix(overload: number): string {
  return `Cut that traffic by ${cutFor(overload)}, or add capacity that it may use.`;
}

/** A job with fewer servers than replicas. */
function roomConflict(space: Space, job: number): Conflict | undefined {
  const { name, minReplicas } = space.problem.jobs[job];
  const choices = space.choices(job);
  if (choices.length >= minReplicas) return undefined;
  return {
    rules: ["replicas", ...space.narrowing([job])],
    ...named(space, [job], choices),
    problem: `${name} needs ${plural(minReplicas, "replica")}, but may use only ${plural(choices.length, "server")}.`,
    mend: `Let ${name} use ${minReplicas - choices.length} more${choices.length > 0 ? `, or lower its replicas to ${choices.length}` : ""}.`,
    change: { key: "replicas", to: choices.length },
  };
}

/** A job whose traffic is too much for the fastest servers that it can have. */
function speedConflict(space: Space, job: number): Conflict | undefined {
  const { name, minReplicas, maxReplicas } = space.problem.jobs[job];
  const fewest = space.fewestCopies[job];
  if (fewest <= maxReplicas) return undefined;
  const best = space.fastest(job).slice(0, maxReplicas);
  const strain = smallest(
    range(best.length + 1)
      .slice(minReplicas)
      .map((count) => space.leastStrain(job, count)),
  );
  const traffic = Math.max(...space.traffics.map(({ reads, writes }) => reads[job] + writes[job]));
  const where = `its ${space.isFixed(job) ? "" : "fastest "}${plural(best.length, "server")}`;
  const otherwise = Number.isFinite(strain)
    ? trafficFix(strain)
    : "Let it use a second server, in another zone if a zone may be lost.";
  return {
    rules: ["replicas", space.trafficKey, ...space.spreadKeys, ...space.narrowing([job])],
    ...named(space, [job], best),
    problem: Number.isFinite(strain)
      ? `${name} brings traffic ${formatNumber(traffic)}, but the limit on ${where} is ${formatNumber(traffic / strain)}${space.losses.length > 0 ? " after a loss" : ""}.`
      : `${name} would have no server after a loss.`,
    mend: Number.isFinite(fewest) ? `${name} needs ${plural(fewest, "replica")}.` : otherwise,
    change: Number.isFinite(fewest)
      ? { key: "replicas", to: fewest }
      : { key: "rate", to: Number.isFinite(strain) ? traffic / strain : 0 },
  };
}

/** Jobs that overload all the servers that they may use, now or after a loss, however they are routed. */
function trafficConflict(space: Space, traffic: Traffic, groups: readonly number[][]): Conflict | undefined {
  const { jobs } = space.problem;
  const poolWith = (copies: (job: number) => number): Parameters<typeof pooledFatalLosses>[0] => ({
    rates: [...space.rates],
    classes: groups.map((group) => ({
      traffic: sum(group.map((j) => traffic.reads[j] + traffic.writes[j] * copies(j))),
      servers: space.choices(group[0]),
    })),
  });
  let found = findBottleneck(poolWith((j) => jobs[j].minReplicas));
  let after = "";
  if (found.load < space.loadCap) {
    if (space.losses.length === 0) return undefined;
    // A loss may take all but one of the copies that a write goes to.
    const pool = poolWith(() => 1);
    const loss =
      space.losses[
        pooledFatalLosses(
          pool,
          space.losses.map(({ servers }) => servers),
          1,
        )[0]
      ];
    if (!loss) return undefined;
    after = `After the loss of ${loss.name}, `;
    const stranded = groups.filter(([j]) => space.choices(j).every((k) => loss.servers.includes(k))).flat();
    if (stranded.length > 0) {
      const names = named(space, stranded, loss.servers);
      const problem = `${after}${listNames(names.jobs)} would have no server.`;
      return {
        rules: [space.trafficKey, ...space.narrowing(stranded)],
        ...names,
        problem,
        mend: "Allow servers elsewhere.",
      };
    }
    found = findBottleneck(poolAfterLoss(pool, loss.servers).pool);
  }
  const members = found.classes.flatMap((g) => groups[g]);
  const names = named(space, members, found.servers);
  const [everyone, overload] = [members.length === jobs.length, found.load / (after ? 1 : space.loadCap)];
  const who = everyone ? "all the jobs together" : listNames(names.jobs);
  return {
    rules: [after ? space.trafficKey : space.capKey, ...space.narrowing(members)],
    ...names,
    problem: `${after ? `${after}the` : "The"} traffic of ${who} puts a load of ${formatNumber(found.load)} on the servers that it may use: ${listNames(names.servers)}.`,
    mend: everyone ? `Cut all traffic by ${cutFor(overload)}.` : trafficFix(overload),
    ...(everyone && { change: { key: "load", to: Number((1 / overload).toPrecision(6)) } }),
  };
}
