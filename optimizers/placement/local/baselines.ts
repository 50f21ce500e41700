// The usual heuristics, and the starts of a search. Each honours the rules on single jobs, and storage for as long as some server has room.
import { largest, sum } from "../../../src/numeric/arrays.js";
import type { Random } from "../../../src/numeric/random.js";
import type { Placement } from "../problem.js";
import type { Rules } from "../space.js";

/** Chooses a job's next server among its `choices` that pass `fits`, or gives −1. */
type Chooser = (
  job: number,
  choices: readonly number[],
  fits: (server: number) => boolean,
  loads: Float64Array,
) => number;

const FEW = 5;

/** Starts from what each job must have, then gives each further copy to the job with the most traffic per copy. */
export function replicaCounts(rules: Rules): number[] {
  const { jobs, servers, totalReplicas } = rules.problem;
  const most = jobs.map(({ maxReplicas }, j) => Math.min(maxReplicas, rules.fastest(j).length));
  const counts = jobs.map((_, j) => Math.min(rules.fewestCopies(j), most[j]));
  const extras = jobs.flatMap(({ traffic }, j) =>
    Array.from({ length: most[j] - counts[j] }, (_, i) => ({ job: j, worth: traffic / (counts[j] + i) })),
  );
  let copies = totalReplicas - sum(counts);
  let room = sum(rules.open.map((k) => servers[k].storage)) - sum(jobs.map(({ size }, j) => size * counts[j]));
  // Packing needs some slack.
  room *= 0.9;
  for (const { job } of extras.sort((a, b) => b.worth - a.worth)) {
    if (copies <= 0) break;
    if (jobs[job].size > room) continue;
    counts[job]++;
    copies--;
    room -= jobs[job].size;
  }
  return counts;
}

/** Completes `kept` to `counts` copies a job, taking the jobs in `order`. */
function fill(
  rules: Rules,
  order: Iterable<number>,
  choose: Chooser,
  counts: readonly number[],
  kept?: Placement,
): Placement {
  const { jobs } = rules.problem;
  const { domains, room } = rules;
  const [loads, stored] = [new Float64Array(room.length), new Float64Array(room.length)];
  const takenBy = new Int32Array(Math.max(room.length, rules.problem.zones.length)).fill(-1);
  const sets: number[][] = jobs.map(() => []);
  const put = (j: number, k: number): void => {
    sets[j].push(k);
    loads[k] += jobs[j].traffic;
    stored[k] += jobs[j].size;
  };
  for (const [j, { pinned, current }] of jobs.entries())
    for (const k of kept?.[j] ?? (pinned ? current : [])) put(j, k);
  for (const j of order) {
    const { size } = jobs[j];
    for (const k of sets[j]) takenBy[domains[k]] = j;
    while (sets[j].length < counts[j]) {
      let server = choose(j, rules.choices(j), (k) => takenBy[domains[k]] !== j && stored[k] + size <= room[k], loads);
      if (server < 0) server = choose(j, rules.choices(j), (k) => takenBy[domains[k]] !== j, loads);
      takenBy[domains[server]] = j;
      put(j, server);
    }
  }
  return sets;
}

function leastLoadedChooser({ rates, problem }: Rules): Chooser {
  return (job, choices, fits, loads) => {
    const { traffic } = problem.jobs[job];
    let best = -1;
    let least = Number.POSITIVE_INFINITY;
    for (let i = 0; i < choices.length; i++) {
      const k = choices[i];
      const load = (loads[k] + traffic) / rates[k];
      if (load >= least || !fits(k)) continue;
      best = k;
      least = load;
    }
    return best;
  };
}

function nextFitting(choices: readonly number[], start: number, fits: (server: number) => boolean): number {
  for (let i = 0; i < choices.length; i++)
    if (fits(choices[(start + i) % choices.length])) return choices[(start + i) % choices.length];
  return -1;
}

/** Heaviest job first, each copy on the server with the least (traffic of its jobs, this one included) / rate. */
export function leastLoaded(rules: Rules): Placement {
  return fill(rules, rules.heaviestFirst, leastLoadedChooser(rules), replicaCounts(rules));
}

/**
 * As `leastLoaded`, but among a few servers drawn by speed. It is as even, repeats few sets of servers and does not
 * look at every server, so it is the better start where there are too many jobs to move each.
 */
export function leastLoadedOfFew(rules: Rules, random: Random): Placement {
  const leastOf = leastLoadedChooser(rules);
  const top = largest(rules.rates);
  const choose: Chooser = (job, choices, fits, loads) => {
    const few: number[] = [];
    for (let draw = 0; draw < 20 * FEW && few.length < FEW; draw++) {
      const k = choices[random.below(choices.length)];
      if (fits(k) && (rules.rates[k] === top || top * random.uniform() < rules.rates[k])) few.push(k);
    }
    return leastOf(job, few.length === FEW ? few : choices, fits, loads);
  };
  return fill(rules, rules.heaviestFirst, choose, replicaCounts(rules));
}

/** Job i takes server i of the ring and those that follow. */
function roundRobin(rules: Rules): Placement {
  return fill(
    rules,
    rules.problem.jobs.keys(),
    (job, choices, fits) => nextFitting(choices, job, fits),
    replicaCounts(rules),
  );
}

function randomPlacement(rules: Rules, random: Random): Placement {
  const choose: Chooser = (_, choices, fits) => {
    for (let draw = 0; draw < 20; draw++) {
      const server = choices[random.below(choices.length)];
      if (fits(server)) return server;
    }
    return nextFitting(choices, random.below(choices.length), fits);
  };
  return fill(rules, rules.problem.jobs.keys(), choose, replicaCounts(rules));
}

/** The current placement less the copies that break a job's own rules, completed greedily with the fewest moves. */
export function mendedCurrent(rules: Rules): Placement {
  const { jobs } = rules.problem;
  const kept = jobs.map(({ current, maxReplicas }, j) => {
    const permitted = current.filter((k) => rules.permits(j, k));
    const distinct = permitted.filter(
      (k, i) => permitted.findIndex((other) => rules.domains[other] === rules.domains[k]) === i,
    );
    return distinct.slice(0, maxReplicas);
  });
  const counts = jobs.map(({ maxReplicas }, j) => Math.min(rules.fewestCopies(j), maxReplicas));
  return fill(rules, rules.heaviestFirst, leastLoadedChooser(rules), counts, kept);
}

export const BASELINES = {
  current: ({ problem }) => problem.jobs.map(({ current }) => current),
  "least-loaded greedy": leastLoaded,
  "round-robin": roundRobin,
  random: randomPlacement,
} satisfies Record<string, (rules: Rules, random: Random) => Placement>;

export type BaselineName = keyof typeof BASELINES;
