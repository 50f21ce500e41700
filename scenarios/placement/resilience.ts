// What a loss would do to a design: the room that `survive` leaves, and fragility that no rule forbade.
import { currentOf, isLarge, type Placement, type PlacementProblem } from "../../optimizers/placement/problem.js";
import { lossesOf } from "../../optimizers/placement/rules/survive.js";
import { spaceOf } from "../../optimizers/placement/space.js";
import { systemOf } from "../../optimizers/placement/system.js";
import { afterLoss, fatalLosses } from "../../src/systems/standing.js";
import { sizeOf } from "../../src/systems/system.js";
import { listNames } from "../../src/text.js";
import type { PlacementResult } from "./result.js";

/** The most profiles times losses times job-server pairs: about a second of maximum flows. */
const MOST_FLOW_WORK = 2e6;

export function worstLoss(problem: PlacementProblem, design: Placement): PlacementResult["worstLoss"] {
  const { losses } = spaceOf(problem);
  const size = losses.length > 0 ? sizeOf(systemOf(problem, design, problem.typical)) : 0;
  if (losses.length === 0 || problem.demands.length * losses.length * size > MOST_FLOW_WORK) return undefined;
  return problem.demands
    .map((demand) => systemOf(problem, design, demand))
    .flatMap((system) =>
      losses.map(({ name, servers }) => ({
        lost: name,
        bottleneckLoad: afterLoss(system, servers).bottleneck?.load ?? 0,
      })),
    )
    .reduce((worst, loss) => (loss.bottleneckLoad > worst.bottleneckLoad * (1 + 1e-9) ? loss : worst));
}

export function fragilityNotes(problem: PlacementProblem, design: Placement): string[] {
  const { jobs, servers, zones, settings } = problem;
  const notes: string[] = [];
  const current = currentOf(problem);
  const comparable = !isLarge(problem) && current.every((set) => set.length > 0);
  for (const kind of comparable ? (["server", "zone"] as const) : []) {
    const losses = lossesOf(problem, kind);
    if (kind === settings.survive || losses.length === 0) continue;
    const firstFatal = (placement: Placement): number | undefined =>
      fatalLosses(
        systemOf(problem, placement, spaceOf(problem).peak.demand),
        losses.map((loss) => loss.servers),
        1,
      )[0];
    const fatal = firstFatal(current) === undefined ? firstFatal(design) : undefined;
    if (fatal === undefined) continue;
    notes.push(
      `The current placement survives the loss of any one ${kind}, but this one does not survive that of ${losses[fatal].name}. To keep that, set "survive: ${kind}".`,
    );
  }
  if (settings.spread || zones.length < 2) return notes;
  const inOneZone = (set: readonly number[]): boolean =>
    set.length > 1 && set.every((k) => servers[k].zone === servers[set[0]].zone);
  const exposed = jobs.filter((_, j) => inOneZone(design[j])).map(({ name }) => name);
  if (exposed.length > 0)
    notes.push(`One zone holds all copies of ${listNames(exposed, 4)}. To forbid that, set "spread: zone".`);
  return notes;
}
