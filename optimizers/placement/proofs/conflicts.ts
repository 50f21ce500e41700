// Proofs by counting and by flows that no design exists. They are quick at any size.
import { groupBy, range, sum } from "../../../src/numeric/arrays.js";
import { FlowNetwork } from "../../../src/numeric/max-flow.js";
import { findBottleneck } from "../../../src/pools/stability/bottleneck.js";
import { fatalLosses } from "../../../src/pools/stability/survival.js";
import { formatNumber, listNames, plural } from "../../../src/text.js";
import type { Rules } from "../space.js";

/** Rules that cannot hold together. */
export interface Conflict {
  /** The scenario keys at fault, or `stability`. */
  readonly rules: readonly string[];
  readonly jobs: readonly string[];
  readonly servers: readonly string[];
  readonly problem: string;
  readonly mend: string;
  /** True when a design is known to exist after the mend. Otherwise it is needed, but may not be enough. */
  readonly sufficient?: boolean;
}

const MOST_JOB_CONFLICTS = 10;
const MOST_JOBS_NAMED = 1000;

/** The conflicts of single jobs, heaviest first. Jobs with the same conflict share one entry. */
function jobConflicts(rules: Rules): Conflict[] {
  const found: Conflict[] = [];
  for (const job of rules.heaviestFirst) {
    const conflict = roomConflict(rules, job) ?? speedConflict(rules, job);
    if (conflict && found.push(conflict) === MOST_JOBS_NAMED) break;
  }
  // Each problem opens with its job's name.
  const kinds = groupBy(found, ({ jobs, problem, servers }) => `${problem.slice(jobs[0].length)}${servers}`);
  return [...kinds.values()].slice(0, MOST_JOB_CONFLICTS).map(([first, ...alike]) => {
    if (alike.length === 0) return first;
    const others = alike.flatMap(({ jobs }) => jobs);
    const mend = `${first.mend} The same goes for ${listNames(others, 5)}${found.length === MOST_JOBS_NAMED ? ", at least" : ""}.`;
    return { ...first, jobs: [...first.jobs, ...others], mend };
  });
}

export function findConflicts(rules: Rules): Conflict[] {
  const ofJobs = jobConflicts(rules);
  if (rules.problem.jobs.some((_, j) => rules.choices(j).length === 0)) return ofJobs;
  // Jobs with the same choices act as one in a flow.
  const groups = [...groupBy(rules.heaviestFirst, (j) => rules.choices(j)).values()];
  const overload = trafficConflict(rules, groups);
  // A job that is too heavy alone is the sharper account of the same overload.
  const shared = overload && !(overload.jobs.length === 1 && ofJobs.length > 0) ? [overload] : [];
  if (ofJobs.length > 0) return [...shared, ...ofJobs];
  const counts = rules.problem.jobs.map((_, j) => rules.fewestCopies(j));
  const others = [copiesConflict(rules, counts), storageConflict(rules, groups, counts), movesConflict(rules, counts)];
  return [...shared, ...others.filter((conflict) => conflict !== undefined)];
}

export function named(
  { problem }: Rules,
  jobs: readonly number[],
  servers: readonly number[],
): Pick<Conflict, "jobs" | "servers"> {
  return { jobs: jobs.map((j) => problem.jobs[j].name), servers: servers.map((k) => problem.servers[k].name) };
}

/** The keys that narrow these jobs' choice of servers. */
function narrowingRules({ problem, open }: Rules, jobs: readonly number[]): string[] {
  return [
    ...(jobs.some((j) => problem.jobs[j].pinned) ? ["pinned"] : []),
    ...(jobs.some((j) => problem.jobs[j].allowed) ? ["allowed"] : []),
    ...(open.length < problem.servers.length ? ["drain"] : []),
  ];
}

export function loadRule({ problem }: Rules): string {
  return problem.maxBottleneckLoad < 1 ? "maxBottleneckLoad" : "stability";
}

/** The cut that brings traffic under its cap, when it is now this multiple of it. */
export function cutFor(overload: number): string {
  return overload > 1 + 1e-9 ? `over ${formatNumber(100 * (1 - 1 / overload))}%` : "any amount";
}

function trafficMend(load: number, cap: number): string {
  return `Cut that traffic by ${cutFor(load / cap)}, or add capacity that it may use.`;
}

/** A job with fewer places than replicas. */
function roomConflict(rules: Rules, job: number): Conflict | undefined {
  const { name, size, minReplicas, pinned, current } = rules.problem.jobs[job];
  const choices = rules.choices(job);
  const needs = `${name} needs ${plural(minReplicas, "replica")}`;
  if (pinned && choices.length < current.length) {
    const barred = named(
      rules,
      [job],
      current.filter((k) => !choices.includes(k)),
    );
    const problem = `${name} is pinned to ${listNames(barred.servers)}, which it may not use.`;
    return { rules: narrowingRules(rules, [job]), ...barred, problem, mend: `Unpin ${name}.` };
  }
  const fewer = (count: number): string => (count > 0 && !pinned ? `, or lower its replicas to ${count}.` : ".");
  const domains = rules.fastest(job).length;
  if (domains < minReplicas) {
    const spread = choices.length >= minReplicas;
    return {
      rules: ["replicas", ...(spread ? ["spread"] : []), ...narrowingRules(rules, [job])],
      ...named(rules, [job], choices),
      problem: `${needs}${spread ? " in different zones" : ""}, but may use only ${plural(domains, spread ? "zone" : "server")}.`,
      mend: pinned ? `Unpin ${name}.` : `Let ${name} use ${minReplicas - domains} more${fewer(domains)}`,
    };
  }
  if (
    rules
      .fastest(job)
      .slice(0, minReplicas)
      .every((k) => rules.room[k] >= size)
  )
    return undefined;
  const roomy = new Set(choices.filter((k) => rules.room[k] >= size).map((k) => rules.domains[k])).size;
  if (roomy >= minReplicas) return undefined;
  return {
    rules: ["storage", "replicas", ...narrowingRules(rules, [job])],
    ...named(rules, [job], choices),
    problem: `${needs} of size ${formatNumber(size)}, but only ${plural(roomy, "place")} that it may use can hold one.`,
    mend: `Raise the storage of ${plural(minReplicas - roomy, "more server")} to ${formatNumber(size)}${fewer(roomy)}`,
  };
}

/** A job whose traffic is too much for the fastest servers that it can have. */
function speedConflict(rules: Rules, job: number): Conflict | undefined {
  const { name, traffic, maxReplicas, pinned } = rules.problem.jobs[job];
  const { survive, spread } = rules.problem;
  const fewest = rules.fewestCopies(job);
  if (fewest <= maxReplicas) return undefined;
  const best = rules.fastest(job).slice(0, maxReplicas);
  const speeds = best.map((k) => rules.rates[k]);
  const most = Math.min(sum(speeds) * rules.loadCap, survive ? sum(speeds.slice(1)) : Number.POSITIVE_INFINITY);
  const where = `its ${pinned ? "" : "fastest "}${plural(best.length, "server")}`;
  const otherwise =
    most > 0 ? trafficMend(traffic, most) : "Let it use a second server, in another zone if a zone may be lost.";
  return {
    rules: [
      "replicas",
      survive ? "survive" : loadRule(rules),
      ...(spread ? ["spread"] : []),
      ...narrowingRules(rules, [job]),
    ],
    ...named(rules, [job], best),
    problem:
      most === 0
        ? `${name} would have no server after a loss.`
        : `${name} brings traffic ${formatNumber(traffic)}, but the limit on ${where} is ${formatNumber(most)}${survive ? " after a loss" : ""}.`,
    mend: pinned
      ? `Unpin ${name}.`
      : Number.isFinite(fewest)
        ? `${name} needs ${plural(fewest, "replica")}.`
        : otherwise,
  };
}

/** Jobs that overload all the servers that they may use, now or after a loss. */
function trafficConflict(rules: Rules, groups: readonly number[][]): Conflict | undefined {
  const { jobs, servers, zones, survive } = rules.problem;
  const classes = groups.map((group) => ({
    traffic: sum(group.map((j) => jobs[j].traffic)),
    servers: rules.choices(group[0]),
  }));
  const pool = { rates: [...rules.rates], classes };
  let found = findBottleneck(pool);
  let after = "";
  if (found.load < rules.loadCap) {
    const [fatal] = fatalLosses(pool, rules.losses, 1);
    if (fatal === undefined) return undefined;
    const lost = rules.losses[fatal];
    const left = classes.map((one) => ({ ...one, servers: one.servers.filter((k) => rules.lossIndex[k] !== fatal) }));
    after = `After the loss of ${survive === "zone" ? zones[servers[lost[0]].zone] : servers[lost[0]].name}, `;
    const stranded = groups.filter((_, g) => left[g].servers.length === 0).flat();
    if (stranded.length > 0) {
      const names = named(rules, stranded, lost);
      const problem = `${after}${listNames(names.jobs)} would have no server.`;
      return {
        rules: ["survive", ...narrowingRules(rules, stranded)],
        ...names,
        problem,
        mend: "Allow servers elsewhere.",
      };
    }
    found = findBottleneck({ ...pool, classes: left });
  }
  const members = found.classes.flatMap((g) => groups[g]);
  const names = named(rules, members, found.servers);
  const [everyone, cap] = [members.length === jobs.length, after ? 1 : rules.loadCap];
  const who = everyone ? "all the jobs together" : listNames(names.jobs);
  return {
    rules: [after ? "survive" : loadRule(rules), ...narrowingRules(rules, members)],
    ...names,
    problem: `${after ? `${after}the` : "The"} traffic of ${who} puts a load of ${formatNumber(found.load)} on the servers that it may use: ${listNames(names.servers)}.`,
    mend: everyone ? `Cut all traffic by ${cutFor(found.load / cap)}.` : trafficMend(found.load, cap),
  };
}

function copiesConflict(rules: Rules, counts: readonly number[]): Conflict | undefined {
  const { jobs, totalReplicas } = rules.problem;
  const total = sum(counts);
  if (total <= totalReplicas) return undefined;
  const hungry = rules.heaviestFirst.filter((j) => counts[j] > jobs[j].minReplicas);
  return {
    rules: ["totalReplicas", hungry.length ? loadRule(rules) : "replicas"],
    ...named(rules, hungry.length ? hungry : rules.heaviestFirst, []),
    problem: `The jobs need ${plural(total, "copy", "copies")} in all, but totalReplicas is ${totalReplicas}.`,
    mend: `Raise totalReplicas to at least ${total}.`,
  };
}

function movesConflict(rules: Rules, counts: readonly number[]): Conflict | undefined {
  const { jobs, maxMoves } = rules.problem;
  const forced = jobs.map(({ current }, j) => {
    const kept = new Set(current.filter((k) => rules.permits(j, k)).map((k) => rules.domains[k]));
    return Math.max(0, counts[j] - kept.size);
  });
  const total = sum(forced);
  if (total <= maxMoves) return undefined;
  const moving = rules.heaviestFirst.filter((j) => forced[j] > 0);
  const barred = new Set(moving.flatMap((j) => jobs[j].current.filter((k) => !rules.permits(j, k))));
  const names = named(rules, moving, [...barred]);
  return {
    rules: ["maxMoves", "replicas", ...(rules.problem.spread ? ["spread"] : []), ...narrowingRules(rules, moving)],
    ...names,
    problem: `The rules force ${plural(total, "new copy", "new copies")}, of ${listNames(names.jobs)}, but maxMoves is ${maxMoves}.`,
    mend: `Allow at least ${plural(total, "move")}.`,
  };
}

/** Data that does not fit even if copies could be cut into pieces. */
function storageConflict(rules: Rules, groups: readonly number[][], counts: readonly number[]): Conflict | undefined {
  const { jobs, spread, survive } = rules.problem;
  const { room, domains } = rules;
  if (!room.some(Number.isFinite)) return undefined;
  // Copies of one size cannot use a remainder.
  const unit = jobs.every(({ size }) => size === jobs[0].size) ? jobs[0].size : 0;
  const parts = groups.map((group) => [...groupBy(rules.choices(group[0]), (k) => domains[k]).values()]);
  const partCount = sum(parts.map((list) => list.length));
  const source = room.length + groups.length + partCount;
  const edges = room.length + groups.length + partCount + sum(groups.map(([j]) => rules.choices(j).length));
  const network = new FlowNetwork(source + 2, edges);
  let node = room.length + groups.length;
  const needs = groups.map((group, g) => {
    const need = sum(group.map((j) => jobs[j].size * counts[j]));
    const oneCopy = sum(group.map((j) => jobs[j].size));
    network.addEdge(source, room.length + g, need);
    for (const part of parts[g]) {
      network.addEdge(room.length + g, node, oneCopy);
      for (const k of part) network.addEdge(node, k, Number.POSITIVE_INFINITY);
      node++;
    }
    return need;
  });
  for (const k of room.keys()) network.addEdge(k, source + 1, unit > 0 ? Math.floor(room[k] / unit) * unit : room[k]);
  const short = sum(needs) - network.maximize(source, source + 1);
  if (short <= 1e-9 * sum(needs)) return undefined;
  const members = groups.filter((_, g) => network.onSourceSide(room.length + g)).flat();
  const names = named(
    rules,
    members,
    range(room.length).filter((k) => network.onSourceSide(k)),
  );
  const who = members.length === jobs.length ? "all the jobs" : listNames(names.jobs);
  return {
    rules: [
      ...["storage", "replicas", ...(spread ? ["spread"] : [])],
      ...(members.some((j) => counts[j] > jobs[j].minReplicas) ? [survive ? "survive" : loadRule(rules)] : []),
      ...narrowingRules(rules, members),
    ],
    ...names,
    problem: `The copies of ${who} do not fit: storage is ${formatNumber(short)} short on ${listNames(names.servers)}.`,
    mend: "Add that much storage there, or keep fewer copies.",
  };
}
