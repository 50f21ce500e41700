// The least bottleneck load that any weights reach in all profiles together: shares that reach it, and its proof.
import { largest, range, sum } from "../../../src/numeric/arrays.js";
import { traitsOf } from "../../../src/policies/index.js";
import { solveLinearProgram } from "../../linear-program.js";
import { runTasks } from "../../parallel.js";
import type { Run } from "../../run-control.js";
import { worstFirst } from "../focus.js";
import { totalTraffic, type WeightsProblem, writeTraffic } from "../problem.js";
import { ShareSpace } from "../space.js";
import { dualOf, jointProgram, type Proof, provenBy } from "./joint-program.js";
import { levelLoads } from "./level-loads.js";
import { Loads } from "./loads.js";
import { forcedBottleneck, type SplitPool } from "./minimum-cut.js";
import { balancedShares } from "./routed-program.js";

const LEAST_PROGRAM_SECONDS = 2;
/** The work for the least load as a side figure, and how many times that it gets while a design depends on it. */
const [WORK, NEEDED] = [5e9, 4];
/** A simplex solve takes about this many inner-loop steps for each pair of a row and an entry. */
const STEPS_A_CELL = 20;
const PROFILES_A_ROUND = 4;
const ROUNDING = 1e-12;

/** Shares within their bounds, and their bottleneck load in the worst profile. */
export interface Loaded {
  readonly shares: number[];
  readonly load: number;
}

export interface LeastLoad {
  /** No weights get below its load. */
  readonly forced: Proof;
  /** The known shares, and any that a linear program found, least loaded first. */
  readonly candidates: readonly Loaded[];
}

/** `suffices` says whether shares of some load will do for the caller. */
export async function leastLoad(
  problem: WeightsProblem,
  known: readonly (readonly number[])[],
  { effort, suffices }: { readonly effort: number; suffices(load: number): boolean },
  run: Run,
): Promise<LeastLoad> {
  const [space, loads] = [new ShareSpace(problem.jobs), new Loads(problem)];
  const candidates: Loaded[] = [];
  const consider = (given: readonly number[]): Loaded => {
    const shares = space.sharesOf(space.pointOf(given));
    const loaded = { shares, load: loads.worst(shares) };
    candidates.push(loaded);
    candidates.sort((a, b) => a.load - b.load);
    return loaded;
  };
  for (const shares of known) consider(shares);
  const [heaviest] = worstFirst(problem.demands.map((demand) => totalTraffic(problem, demand)));
  let forced = cutIn(problem, heaviest);
  const isOpen = (slack = ROUNDING): boolean => candidates[0].load > forced.load * (1 + slack);
  const seconds = (): number => Math.max(LEAST_PROGRAM_SECONDS, (run.deadline - Date.now()) / 1000);

  if (isOpen() && problem.demands.length === 1 && !loads.queues) {
    const balanced = await balancedShares(poolIn(problem, 0), seconds());
    if (balanced) consider(balanced);
    if (!balanced || !isOpen(1e-10) || suffices(candidates[0].load)) return { forced, candidates };
  }
  // Few profiles bind, so the program starts with the heaviest, and gains those that its shares overload.
  const watched = new Map([[heaviest, range(problem.rates.length)]]);
  const unit = forced.load;
  const prove = (proof: Proof): void => {
    if (proof.load > forced.load) forced = proof;
  };
  const needed = (): number => (suffices(candidates[0].load) ? effort : effort * NEEDED);
  for (let spent = 0, round = 0; isOpen(); round++) {
    const program = jointProgram(problem, watched, unit);
    spent += STEPS_A_CELL * program.rows.length * sum(program.rows.map(({ columns }) => columns.length));
    const isCostly = loads.queues ? spent > WORK * effort : spent > WORK * needed() && round > 0;
    if (isCostly || (round > 0 && run.stopped())) break;
    // A free column also rules out the small solver, which rounds to too few digits for a cap at the least load.
    const lower = program.cost.map((cost) => (cost > 0 ? Number.NEGATIVE_INFINITY : 0));
    const { point } = await solveLinearProgram({ ...program, lower }, { timeLimit: seconds() });
    if (!point) break;
    const { shares } = consider(point.slice(1, 1 + space.jobOf.length));
    if (watchMore(problem, loads, shares, point[0] * unit * (1 + 1e-10), watched)) continue;
    const dual = isOpen(1e-10) && (await solveLinearProgram(dualOf(program), { timeLimit: seconds() })).point;
    if (dual) prove(provenBy(problem, watched, dual));
    break;
  }
  if (loads.queues && isOpen(1e-7)) {
    const task = { stage: "Levelling the load", name: "levelLoads", work: levelLoads } as const;
    const [{ shares, proof }] = await runTasks(
      task,
      [{ problem, start: candidates[0].shares, work: WORK * needed() }],
      run,
    );
    consider(shares);
    prove(proof);
  }
  return { forced, candidates };
}

/** Adds each server's worst profile, or the few worst profiles, that are above a load. False if there are none. */
function watchMore(
  { rates, demands }: WeightsProblem,
  loads: Loads,
  shares: readonly number[],
  level: number,
  watched: Map<number, number[]>,
): boolean {
  const table = demands.map((demand) => loads.setsAt(demand, shares).map(({ load }) => load));
  const all = range(rates.length);
  const pairs = loads.queues
    ? all.flatMap((k) => {
        const [p] = worstFirst(table.map((row) => row[k]));
        return table[p][k] > level && !watched.get(p)?.includes(k) ? [{ p, servers: [k] }] : [];
      })
    : worstFirst(table.map(largest))
        .filter((p) => table[p][0] > level && !watched.has(p))
        .slice(0, PROFILES_A_ROUND)
        .map((p) => ({ p, servers: all }));
  for (const { p, servers } of pairs) watched.set(p, [...(watched.get(p) ?? []), ...servers]);
  return pairs.length > 0;
}

/** One profile, with each server's writes as a fixed job after the others, and only the servers that reads reach. */
function poolIn(problem: WeightsProblem, profile: number): SplitPool {
  const [demand, { share }] = [problem.demands[profile], traitsOf(problem.policy)];
  const reads = problem.jobs.map(({ work, options }, j) => ({
    rate: demand.reads[j],
    work,
    options: options.map((option) => ({
      ...option,
      servers: option.servers.filter((_, slot, set) => share?.(slot, set.length) !== 0),
    })),
  }));
  const writes = [...writeTraffic(problem, demand)].flatMap((rate, k) =>
    rate > 0 ? [{ rate, work: 1, options: [{ servers: [k], min: 0, max: 1 }] }] : [],
  );
  return { rates: problem.rates, jobs: [...reads, ...writes] };
}

/** One profile's least load if requests could use any server of their option. */
function cutIn(problem: WeightsProblem, profile: number): Proof {
  const { load, servers, jobs } = forcedBottleneck(poolIn(problem, profile));
  const [full, readers, { writes }] = [new Set(servers), new Set(jobs), problem.demands[profile]];
  const isForced = (j: number): boolean =>
    readers.has(j) || (writes[j] > 0 && problem.jobs[j].copies.some((k) => full.has(k)));
  return { load, servers, jobs: range(problem.jobs.length).filter(isForced), profiles: [profile] };
}
