import type { Obstacle } from "../../optimizers/network/obstacle.js";
import {
  PROVEN_WITHIN,
  runSizing,
  type Sizing,
  type SizingProblem,
  withCapacity,
} from "../../optimizers/network/size-link.js";
import type { Baseline } from "../../optimizers/result.js";
import { unlessTooLarge } from "../../optimizers/within-limits.js";
import { InputError } from "../../src/errors.js";
import { range, smallest } from "../../src/numeric/arrays.js";
import { prepareNetwork } from "../../src/polymatroids/network.js";
import { measure } from "../../src/polymatroids/system.js";
import { sumUpstream } from "../../src/polymatroids/tree.js";
import { isStableLoad } from "../../src/stability.js";
import { formatCount, formatNumber } from "../../src/text.js";
import { lookUp, needed } from "../names.js";
import type { Outcome, ScenarioRun } from "../outcome.js";
import { quote } from "../suggest.js";
import { affordablePoints, evaluateModel } from "./evaluate.js";
import { growthTo, type NamedNetwork, networkModel, readNetwork } from "./model.js";
import type { CapacityResult, NetworkEvaluation } from "./result.js";
import type { NetworkScenario, PolymatroidScenario } from "./schema.js";

const NEARLY_FULL = 0.9999;

interface NamedProblem extends SizingProblem {
  readonly network: NamedNetwork;
}

/** `load` scales the traffic once, at the capacities given, and it then stays the same at every capacity tried. */
function readProblem(scenario: NetworkScenario): NamedProblem {
  const example = "optimize: { search: capacity, link: uplink, minThroughput: 5 }";
  const { link, minThroughput } = needed(scenario.optimize, ["optimize"], example);
  const given = readNetwork(scenario);
  const growth = growthTo(scenario.load, networkModel(given));
  const index = new Map(given.links.map(({ name }, i) => [name, i]));
  return {
    network: { ...given, classes: given.classes.map((users) => ({ ...users, traffic: users.traffic * growth })) },
    link: lookUp(index, link, "link", ["optimize", "link"]),
    target: minThroughput,
  };
}

function describeObstacle({ network }: NamedProblem, { users, link, ceiling }: Obstacle, measured: boolean): string {
  const { name, traffic } = network.classes[users];
  const limit = link === null ? "its access line" : `the link ${quote(network.links[link].name)}`;
  if (measured) return `The class ${quote(name)} falls short, held back by ${limit}.`;
  if (!isStableLoad(traffic / Math.max(0, ceiling)))
    return `The class ${quote(name)} is unstable at any capacity, because ${limit} is overloaded.`;
  return `The class ${quote(name)} can get at most ${formatNumber(ceiling)}, because of ${limit}.`;
}

function explain(problem: NamedProblem, { status, bound, obstacle, nearest }: Sizing, stopped: boolean): string {
  if (status === "none-found" && stopped) return "The search did not finish.";
  if (obstacle) return describeObstacle(problem, obstacle, nearest !== null);
  if (status === "optimal")
    return `No capacity that is lower by more than one part in ${formatCount(1 / PROVEN_WITHIN)} gives every class the target.`;
  return `No capacity under ${formatNumber(bound ?? 0)} gives every class the target. The rest was not ruled out.`;
}

function leastThroughput({ network, link }: SizingProblem, capacity: number): number | null {
  const metrics = measure(prepareNetwork(withCapacity(network, link, capacity)));
  return metrics.stable ? smallest(metrics.classes.map(({ throughput }) => throughput)) : null;
}

/** The capacity as given, and the rule of thumb that reserves the target for every user at once. */
function listBaselines(problem: SizingProblem, run: ScenarioRun): Baseline[] {
  const { network, link, target } = problem;
  const { order } = prepareNetwork(network);
  const reserved = sumUpstream(network, order, ({ count, traffic }) => count * Math.max(traffic, target))[link];
  const judged = (name: string, value: number): Baseline => {
    const [least] = run.stopped() ? [] : unlessTooLarge(() => [leastThroughput(problem, value)]);
    if (least === null) return { name, value: null, note: `unstable at ${formatNumber(value)}` };
    if (least === undefined) return { name, value, note: "not evaluated" };
    return least >= target
      ? { name, value }
      : { name, value, note: `misses the target: a class gets ${formatNumber(least)}` };
  };
  return [judged("current", network.links[link].capacity), judged("target reserved for every user", reserved)];
}

/** The least throughput from just above the link's traffic to well past `around`. */
function traceCurve(problem: SizingProblem, around: number, run: ScenarioRun): NonNullable<CapacityResult["curve"]> {
  const system = prepareNetwork(withCapacity(problem.network, problem.link, around));
  const [traffic, count] = [system.linkTraffic[problem.link], affordablePoints(system)];
  return range(count).flatMap((i) => {
    const capacity = traffic + (around - traffic) * 3 * ((i + 1) / count) ** 1.5;
    const throughput = run.stopped() ? null : leastThroughput(problem, capacity);
    return throughput === null ? [] : [{ capacity, throughput }];
  });
}

function listNotes({ tolerance, links = [] }: NetworkEvaluation, link: number): string[] {
  const notes: string[] = [];
  if (links[link].load > NEARLY_FULL) {
    notes.push(
      "The target is so near a user's own traffic that a link which is all but full meets it. Delays are then very long, so raise the target.",
    );
  }
  if (tolerance) notes.push("The link is sized for the capacities as given, not for the worst within the tolerance.");
  return notes;
}

function asScenario(scenario: NetworkScenario, { links, classes }: NamedNetwork): NetworkScenario {
  const { load: _load, loads: _loads, candidates: _candidates, ...kept } = scenario;
  return {
    ...kept,
    links: scenario.links?.map((row, i) => ({ ...row, capacity: links[i].capacity })),
    classes: scenario.classes?.map((row, k) => ({ ...row, traffic: classes[k].traffic })),
  };
}

export async function optimizeNetworkScenario(
  scenario: NetworkScenario | PolymatroidScenario,
  run: ScenarioRun,
): Promise<Outcome<CapacityResult>> {
  if (scenario.model !== "network") {
    throw new InputError("A polymatroid has no link to size.", 'Use "evaluate", or model: network.', ["model"]);
  }
  const problem = readProblem(scenario);
  const { network, link, target } = problem;
  const sizing = await runSizing(problem, run);
  const { stoppedEarly } = run;
  const { status, capacity, bound, obstacle, nearest } = sizing;
  const design = capacity === null ? null : withCapacity(network, link, capacity);
  const evaluation = design && evaluateModel(networkModel(design), { tolerance: scenario.tolerance }, run);
  const around = capacity ?? nearest?.capacity;
  const curve = run.curves && around ? unlessTooLarge(() => traceCurve(problem, around, run)) : [];
  const result: CapacityResult = {
    model: "network",
    kind: "capacity",
    status,
    reason: explain(problem, sizing, stoppedEarly !== undefined),
    ...(stoppedEarly && { stoppedEarly }),
    link: network.links[link].name,
    minThroughput: target,
    objective: { name: "capacity", value: capacity, bound },
    design: design && { links: design.links.map((each) => ({ name: each.name, capacity: each.capacity })) },
    obstacle: obstacle && {
      class: network.classes[obstacle.users].name,
      link: obstacle.link === null ? null : network.links[obstacle.link].name,
      ceiling: Number.isFinite(obstacle.ceiling) ? Math.max(0, obstacle.ceiling) : null,
    },
    nearest,
    baselines: listBaselines(problem, run),
    evaluation,
    ...(curve.length > 0 && { curve }),
    notes: evaluation ? listNotes(evaluation, link) : [],
  };
  return { result, scenario: design && asScenario(scenario, design), tables: [] };
}
