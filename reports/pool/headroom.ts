// How much more traffic a design takes before its servers fill.
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { isStableLoad } from "../../src/stability.js";
import { listNames } from "../../src/text.js";
import { percent } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { growthBy } from "./target.js";

/** "server a", "servers a and b" or "the whole pool". */
export function bottleneckName({ bottleneck, servers }: Pick<PoolEvaluation, "bottleneck" | "servers">): string {
  if (bottleneck.servers.length === servers.length) return "the whole pool";
  const noun = servers.some(({ count }) => count !== undefined) ? "server group" : "server";
  return `${noun}${bottleneck.servers.length > 1 ? "s" : ""} ${listNames(bottleneck.servers, 6)}`;
}

/** The layer or profile that fills first, which need not be the slowest. `where` is empty if it is. */
export function fullest(evaluation: PoolEvaluation): { load: number; servers: string; where: string } {
  const { profiles = [], layers = [], bottleneck, servers } = evaluation;
  const cases = [
    { load: bottleneck.load, servers: bottleneckName(evaluation), where: "" },
    ...profiles.map((profile) => ({
      load: profile.bottleneck.load,
      servers: bottleneckName({ bottleneck: profile.bottleneck, servers }),
      where: ` in profile ${profile.name}`,
    })),
    ...layers.map(({ name, bottleneckLoad }) => ({
      load: bottleneckLoad,
      servers: "the busiest servers",
      where: ` in layer ${name}`,
    })),
  ];
  return cases.reduce((worst, one) => (one.load > worst.load * (1 + 1e-9) ? one : worst));
}

/** One sentence: how far traffic can grow and which servers fill first, or how far it must fall. */
export function headroom(evaluation: PoolEvaluation): Inline {
  const { stable, maxLoad, target } = evaluation;
  if (maxLoad === null) return "There is no traffic.";
  const { load, servers, where } = fullest(evaluation);
  if (!isStableLoad(load)) {
    const cut = 1 - 1 / load;
    return md`Traffic must fall${cut > 1e-9 && md` by more than **${percent(cut)}**`}${where || md`, to a load below ${maxLoad}`}.`;
  }
  // A target runs out before the servers do, and its own sentence says when.
  if (!stable || target) return false;
  return md`Traffic can grow ${growthBy(1 / load)}${!where && md`, to load ${maxLoad},`} before it fills ${servers}${where}.`;
}
