// What the solvers add when counting proves nothing and the search finds nothing: a design or a proof, and the mends.
import type { TaskControl } from "../../../src/control.js";
import { findBottleneck } from "../../../src/pools/stability/bottleneck.js";
import { formatNumber, listNames, plural } from "../../../src/text.js";
import { type LinearSolution, type SolverLimits, solveLinearProgram } from "../../linear-program.js";
import { type Placement, type PlacementProblem, poolOf, storedBy } from "../problem.js";
import { brokenRules } from "../rules/check.js";
import { Rules } from "../space.js";
import { type Conflict, cutFor, loadRule, named } from "./conflicts.js";
import { type Bend, PlacementProgram } from "./integer-program.js";

export interface Verdict {
  readonly design?: Placement;
  /** The method that proved that no design exists. */
  readonly proof?: string;
}

/** A load this near its cap is at the cap, as far as the solver can tell. */
const AT_CAP = 1 - 1e-12;

export async function decide(rules: Rules, limits: () => SolverLimits): Promise<Verdict> {
  const model = new PlacementProgram(rules, "load");
  const disproves = ({ status, bound }: LinearSolution): boolean => status === "infeasible" || (bound ?? 0) >= AT_CAP;
  if (disproves(await solveLinearProgram(model.program(false), limits()))) return { proof: "its linear relaxation" };
  const solution = await solveLinearProgram(model.program(true), limits());
  const design = solution.point && model.placement(solution.point);
  if (design && brokenRules(rules.problem, design).length === 0) return { design };
  return disproves(solution) ? { proof: "an integer program" } : {};
}

/** The rules that all jobs share, of those that are set. */
function sharedLimits({ problem, room }: Rules): Bend[] {
  const limits: (Bend | false)[] = [
    Number.isFinite(problem.maxMoves) && "maxMoves",
    Number.isFinite(problem.totalReplicas) && "totalReplicas",
    room.some(Number.isFinite) && "storage",
  ];
  return limits.filter((limit) => limit !== false);
}

function without(problem: PlacementProblem, limit: Bend): PlacementProblem {
  const none = Number.POSITIVE_INFINITY;
  if (limit !== "storage") return { ...problem, [limit]: none };
  return { ...problem, servers: problem.servers.map((server) => ({ ...server, storage: none })) };
}

/** The mends of single rules. Where none is enough, limits are lifted one after another until one is. */
export async function findMends(rules: Rules, limits: () => SolverLimits, control: TaskControl): Promise<Conflict[]> {
  let mends = await singleMends(rules, limits, control);
  let { problem } = rules;
  const lifted: string[] = [];
  for (const limit of sharedLimits(rules)) {
    if (mends.length > 0) break;
    problem = without(problem, limit);
    lifted.push(limit);
    mends = (await singleMends(new Rules(problem), limits, control)).map((conflict) => ({
      ...conflict,
      rules: [...lifted, ...conflict.rules],
      problem: `No change to one rule was found to be enough, so this leaves out ${listNames(lifted)}. ${conflict.problem}`,
      mend: `${conflict.mend} Also lift the limit on ${listNames(lifted)}.`,
    }));
  }
  return mends;
}

/** For each rule that alone stands in the way, the least change to it that the solver found, with a design behind it. */
async function singleMends(rules: Rules, limits: () => SolverLimits, control: TaskControl): Promise<Conflict[]> {
  const bends: Bend[] = [...sharedLimits(rules), "replicas", "load"];
  const mends: Conflict[] = [];
  for (const bend of bends) {
    if (control.stopped()) continue;
    const model = new PlacementProgram(rules, bend);
    const { point, value, status } = await solveLinearProgram(model.program(true), limits());
    if (!point || value === null || value < (bend === "load" ? AT_CAP : 1e-9)) continue;
    mends.push(describe(rules, bend, model.placement(point), value, status === "optimal"));
  }
  return mends;
}

function describe(rules: Rules, bend: Bend, design: Placement, excess: number, least: boolean): Conflict {
  const { jobs, servers, maxMoves, totalReplicas, survive } = rules.problem;
  const where = (test: (job: number) => boolean): number[] => rules.heaviestFirst.filter(test);
  const needs = least ? "A design needs" : "A design was found with";
  if (bend === "maxMoves") {
    const count = plural(Math.round(maxMoves + excess), "move");
    const names = named(
      rules,
      where((j) => design[j].some((k) => !jobs[j].current.includes(k))),
      [],
    );
    const problem = `${needs} ${least ? "at least " : ""}${count}, but maxMoves is ${maxMoves}. One such design moves ${listNames(names.jobs)}.`;
    return { rules: [bend], ...names, problem, mend: `Allow at least ${count}.`, sufficient: true };
  }
  if (bend === "totalReplicas") {
    const count = Math.round(totalReplicas + excess);
    const names = named(
      rules,
      where((j) => design[j].length > jobs[j].minReplicas),
      [],
    );
    const problem = `${needs} ${plural(count, "copy", "copies")}, but totalReplicas is ${totalReplicas}.`;
    return { rules: [bend], ...names, problem, mend: `Raise totalReplicas to at least ${count}.`, sufficient: true };
  }
  if (bend === "replicas") {
    const short = where((j) => design[j].length > jobs[j].maxReplicas);
    const wants = short.map((j) => `${plural(design[j].length, "replica")} to ${jobs[j].name}`);
    const problem = `${needs} ${plural(Math.round(excess), "more replica")} than the jobs may have.`;
    return { rules: [bend], ...named(rules, short, []), problem, mend: `Give ${listNames(wants)}.`, sufficient: true };
  }
  if (bend === "storage") {
    const stored = storedBy(rules.problem, design);
    const full = rules.open.filter((k) => stored[k] > rules.room[k]);
    const wants = full.map((k) => `${servers[k].name} to ${Number(stored[k].toPrecision(12))}`);
    const names = named(
      rules,
      where((j) => design[j].some((k) => full.includes(k))),
      full,
    );
    const problem = `With whole copies, storage is ${least ? "" : "at most "}${formatNumber(excess)} short.`;
    return { rules: [bend], ...names, problem, mend: `Raise the storage of ${listNames(wants)}.`, sufficient: true };
  }
  const bottleneck = findBottleneck(poolOf(rules.problem, design));
  const names = named(rules, bottleneck.classes, bottleneck.servers);
  const rule = bottleneck.load < rules.loadCap && survive ? "survive" : loadRule(rules);
  const state =
    rule === "survive"
      ? `a load of ${formatNumber(excess)} after some loss`
      : `a load of ${formatNumber(bottleneck.load)} on ${listNames(names.servers)}`;
  const problem = `The most even placement${least ? "" : " found"} has ${state}.`;
  return { rules: [rule], ...names, problem, mend: `Cut all traffic by ${cutFor(excess)}.`, sufficient: true };
}
