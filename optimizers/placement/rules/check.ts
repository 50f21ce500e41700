// The last word on a design. It reads the problem afresh and uses nothing of the searches, so that a mistake in
// their bookkeeping cannot pass unseen.
import { findBottleneck } from "../../../src/pools/stability/bottleneck.js";
import { fatalLosses } from "../../../src/pools/stability/survival.js";
import { isStableLoad } from "../../../src/stability.js";
import { formatNumber, plural } from "../../../src/text.js";
import type { Placement, PlacementProblem } from "../problem.js";

/** One phrase for each kind of rule that a placement breaks, with a case of it. Empty for a valid design. */
export function brokenRules(problem: PlacementProblem, placement: Placement): string[] {
  const { servers, jobs, zones } = problem;
  const broken = new Map<string, string>();
  const report = (rule: string, detail: string): void => {
    if (!broken.has(rule)) broken.set(rule, `${rule} (${detail})`);
  };
  const stored = servers.map(() => 0);
  let copies = 0;
  let moves = 0;
  for (const [j, job] of jobs.entries()) {
    const set = placement[j];
    const added = set.filter((k) => !job.current.includes(k)).length;
    copies += set.length;
    moves += added;
    if (new Set(set).size < set.length || set.length < job.minReplicas || set.length > job.maxReplicas) {
      report("replicas", `${job.name} has ${new Set(set).size}`);
    }
    if (job.pinned && (added > 0 || set.length !== job.current.length)) report("pinned", `${job.name} is moved`);
    if (problem.spread && new Set(set.map((k) => servers[k].zone)).size < set.length) {
      report("spread", `${job.name} has two copies in one zone`);
    }
    for (const k of set) {
      stored[k] += job.size;
      if (servers[k].drain) report("drain", `${job.name} is on ${servers[k].name}`);
      if (job.allowed && !job.allowed.includes(k)) report("allowed", `${job.name} is on ${servers[k].name}`);
    }
  }
  for (const [k, { name, storage }] of servers.entries()) {
    if (stored[k] > storage * (1 + 1e-9)) report("storage", `${name} is ${formatNumber(stored[k] - storage)} over`);
  }
  if (copies > problem.totalReplicas) report("totalReplicas", plural(copies, "copy", "copies"));
  if (moves > problem.maxMoves) report("maxMoves", plural(moves, "move"));
  if (placement.some((set) => set.length === 0)) return [...broken.values()];

  const pool = {
    rates: servers.map(({ rate }) => rate),
    classes: jobs.map(({ traffic }, j) => ({ traffic, servers: placement[j] })),
  };
  const { load } = findBottleneck(pool);
  if (!isStableLoad(load)) report("stability", `bottleneck load ${formatNumber(load)}`);
  else if (load > problem.maxBottleneckLoad * (1 + 1e-11)) report("maxBottleneckLoad", formatNumber(load));
  if (problem.survive && isStableLoad(load)) {
    const byZone = problem.survive === "zone";
    const losses: number[][] = (byZone ? zones : servers).map(() => []);
    for (const [k, { zone }] of servers.entries()) losses[byZone ? zone : k].push(k);
    const [fatal] = fatalLosses(pool, losses, 1);
    if (fatal !== undefined)
      report("survive", `the loss of ${byZone ? zones[fatal] : servers[fatal].name} is too much`);
  }
  return [...broken.values()];
}
