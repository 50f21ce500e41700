// What a loss would do to a design: the room that `survive` leaves, and fragility that no rule forbade.
import { isLarge, type Placement, type PlacementProblem, poolOf } from "../../optimizers/placement/problem.js";
import { findBottleneck } from "../../src/pools/stability/bottleneck.js";
import { afterLoss } from "../../src/pools/stability/losses.js";
import { fatalLosses } from "../../src/pools/stability/survival.js";
import { pairCount } from "../../src/pools/structure/incidence.js";
import { listNames } from "../../src/text.js";
import type { ServerList } from "../pool/servers.js";
import type { PlacementResult } from "./result.js";

type LossKind = NonNullable<PlacementProblem["survive"]>;

/** The most losses times job-server pairs: about a second of maximum flows. */
const MOST_FLOW_WORK = 2e6;

/** Each loss by name. There are no zones to lose unless every server has one. */
function lossesOf(kind: LossKind, servers: ServerList): [string, number[]][] {
  if (kind === "server") return servers.rates.map((_, k) => [servers.name(k), [k]]);
  return servers.entries.every(({ zone }) => zone !== undefined) ? [...servers.zones(kind)] : [];
}

export function worstLoss(
  problem: PlacementProblem,
  servers: ServerList,
  design: Placement,
): PlacementResult["worstLoss"] {
  if (!problem.survive) return undefined;
  const [pool, losses] = [poolOf(problem, design), lossesOf(problem.survive, servers)];
  if (losses.length * pairCount(pool) > MOST_FLOW_WORK) return undefined;
  return losses
    .map(([lost, members]) => ({ lost, bottleneckLoad: findBottleneck(afterLoss(pool, members).pool).load }))
    .reduce((worst, loss) => (loss.bottleneckLoad > worst.bottleneckLoad * (1 + 1e-9) ? loss : worst));
}

export function fragilityNotes(problem: PlacementProblem, servers: ServerList, design: Placement): string[] {
  const { jobs, spread, survive } = problem;
  const notes: string[] = [];
  const current = jobs.map((job) => job.current);
  const comparable = !isLarge(problem) && current.every((set) => set.length > 0);
  for (const kind of comparable ? (["server", "zone"] as const) : []) {
    const losses = lossesOf(kind, servers);
    if (kind === survive || losses.length === 0) continue;
    const lost = losses.map(([, members]) => members);
    const firstFatal = (placement: Placement): number | undefined =>
      fatalLosses(poolOf(problem, placement), lost, 1)[0];
    const fatal = firstFatal(current) === undefined ? firstFatal(design) : undefined;
    if (fatal === undefined) continue;
    notes.push(
      `The current placement survives the loss of any one ${kind}, but this one does not survive that of ${losses[fatal][0]}. To keep that, set "survive: ${kind}".`,
    );
  }
  if (spread || lossesOf("zone", servers).length < 2) return notes;
  const inOneZone = (set: readonly number[]): boolean =>
    set.length > 1 && set.every((k) => servers.entry(k).zone === servers.entry(set[0]).zone);
  const exposed = jobs.filter((_, j) => inOneZone(design[j])).map(({ name }) => name);
  if (exposed.length > 0)
    notes.push(`One zone holds all copies of ${listNames(exposed, 4)}. To forbid that, set "spread: zone".`);
  return notes;
}
