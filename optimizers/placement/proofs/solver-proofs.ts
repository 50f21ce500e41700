// What the solvers add when counting proves nothing and the search finds nothing: a design or a proof, and the fixes.
import { afterLoss, standingOf } from "../../../src/systems/standing.js";
import { formatNumber, listNames, plural } from "../../../src/text.js";
import { type LinearSolution, type SolverLimits, solveLinearProgram } from "../../linear-program.js";
import type { Placement, PlacementProblem } from "../problem.js";
import { brokenRules } from "../rules/check.js";
import { type Conflict, named } from "../rules/rule.js";
import { Space } from "../space.js";
import { systemOf } from "../system.js";
import { cutFor } from "./conflicts.js";
import { type Bend, MARGIN, PlacementProgram } from "./integer-program.js";

export interface Verdict {
  readonly design?: Placement;
  /** The method that proved that no design exists. */
  readonly proof?: string;
}

/** A proof comes only from a program that was loosened, and a design only after the final check. */
export async function decide(space: Space, limits: SolverLimits): Promise<Verdict> {
  const disproves = ({ status, bound }: LinearSolution): boolean =>
    status === "infeasible" || (bound ?? 0) >= 1 + MARGIN;
  for (const loose of [true, false]) {
    const model = new PlacementProgram(space, "load", loose);
    if (loose && disproves(await solveLinearProgram(model.program(false), limits)))
      return { proof: "its linear relaxation" };
    const solution = await solveLinearProgram(model.program(true), { ...limits, enough: 1 - MARGIN });
    const design = solution.point && model.placement(solution.point);
    if (design && brokenRules(space.problem, design).length === 0) return { design };
    if (loose && disproves(solution)) return { proof: "an integer program" };
    if (!design || limits.stopped?.()) break;
  }
  return {};
}

/** The fixes of single rules. Where none is enough, limits are lifted one after another until one is. */
export async function findFixes(space: Space, limits: SolverLimits): Promise<Conflict[]> {
  let fixes = await singleFixes(space, limits);
  const lifted: string[] = [];
  for (const { key } of bendable(space)) {
    if (fixes.length > 0) break;
    lifted.push(key);
    fixes = (await singleFixes(new Space(lifting(space.problem, lifted)), limits)).map(
      ({ change: _, ...conflict }) => ({
        ...conflict,
        rules: [...lifted, ...conflict.rules],
        problem: `No change to one rule was found to be enough, so this leaves out ${listNames(lifted)}. ${conflict.problem}`,
        mend: `${conflict.mend} Also lift the limit on ${listNames(lifted)}.`,
      }),
    );
  }
  return fixes;
}

function lifting(problem: PlacementProblem, keys: readonly string[]): PlacementProblem {
  return { ...problem, lifted: [...(problem.lifted ?? []), ...keys] };
}

/** Budgets of the whole pool come first, as they are the easiest to change. */
function bendable({ constraints }: Space): Space["constraints"] {
  const rank = ({ tally }: Space["constraints"][number]): number =>
    tally?.countsNew ? 0 : tally?.scope === "pool" ? 1 : 2;
  return constraints.filter(({ fix }) => fix).sort((a, b) => rank(a) - rank(b));
}

/** For each rule that alone stands in the way, the least change to it that the solver found, with a design behind it. */
async function singleFixes(space: Space, limits: SolverLimits): Promise<Conflict[]> {
  const fixes: Conflict[] = [];
  for (const { milder } of space.constraints) {
    if (milder && !limits.stopped?.() && (await decide(new Space(milder.problem), limits)).design)
      fixes.push(milder.conflict);
  }
  for (const bend of [...bendable(space), "replicas", "load"] satisfies Bend[]) {
    if (limits.stopped?.()) break;
    const model = new PlacementProgram(space, bend);
    const { point, status } = await solveLinearProgram(model.program(true), limits);
    if (!point) continue;
    const [design, least] = [model.placement(point), status === "optimal"];
    const onTraffic = space.constraints.filter(({ loadCap, losses }) => loadCap ?? losses).map(({ key }) => key);
    const bent = bend === "load" ? onTraffic : [bend === "replicas" ? bend : bend.key];
    const broken = brokenRules(space.problem, design);
    if (broken.length === 0 || broken.some(({ key }) => !bent.includes(key))) continue;
    const fix = bend === "load" ? lessTraffic : bend === "replicas" ? moreReplicas : bend.fix;
    if (fix) fixes.push(fix(space, design, least));
  }
  return fixes.map((fix) => ({ ...fix, sufficient: true }));
}

function moreReplicas(space: Space, design: Placement, least: boolean): Conflict {
  const { jobs } = space.problem;
  const short = space.heaviestFirst.filter((j) => design[j].length > jobs[j].maxReplicas);
  const more = short.reduce((total, j) => total + design[j].length - jobs[j].maxReplicas, 0);
  return {
    ...{ rules: ["replicas"], ...named(space, short, []) },
    problem: `${least ? "A design needs" : "A design was found with"} ${plural(more, "more replica")} than the jobs may have.`,
    mend: `Give ${listNames(short.map((j) => `${plural(design[j].length, "replica")} to ${jobs[j].name}`))}.`,
  };
}

function lessTraffic(space: Space, design: Placement, least: boolean): Conflict {
  const [worst] = space.problem.demands
    .flatMap((demand) => {
      const system = systemOf(space.problem, design, demand);
      const now = standingOf(system);
      const lossy = space.losses.map(({ name, servers }) => ({
        name,
        bottleneck: afterLoss(system, servers).bottleneck ?? now,
      }));
      return [
        { overload: now.load / space.loadCap, bottleneck: now, name: "" },
        ...lossy.map((one) => ({ ...one, overload: one.bottleneck.load })),
      ];
    })
    .sort((a, b) => b.overload - a.overload);
  const names = named(space, worst.bottleneck.rows, worst.bottleneck.servers);
  const state = `a load of ${formatNumber(worst.bottleneck.load)} on ${listNames(names.servers)}${worst.name && ` after the loss of ${worst.name}`}`;
  return {
    ...{ rules: [worst.name ? space.trafficKey : space.capKey], ...names },
    problem: `The most even placement${least ? "" : " found"} has ${state}.`,
    mend: `Cut all traffic by ${cutFor(worst.overload)}.`,
    change: { key: "load", to: Number((1 / worst.overload).toPrecision(6)) },
  };
}
