// Where an unstable pool is overloaded, and what would fix it.
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { isStableLoad } from "../../src/stability.js";
import { listNames, plural } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { bottleneckName } from "./parts.js";

export function overloadSummary(result: PoolEvaluation): Inline {
  const { bottleneck, servers, bestRoutedLoad } = result;
  const share = percent(bottleneck.load);
  if (isStableLoad(bottleneck.load))
    return md`Well routed, its traffic would take only **${share}** of the capacity at ${bottleneckName(result)}, but this policy does not route it so.`;
  if (bestRoutedLoad !== undefined) {
    const cure = isStableLoad(bestRoutedLoad) ? "would" : "would not";
    return md`The routing sends ${bottleneckName(result)} **${share}** of its capacity; better routing over the same copies ${cure} carry the traffic.`;
  }
  return bottleneck.servers.length === servers.length
    ? md`Its traffic is **${share}** of its capacity.`
    : md`The traffic that can go nowhere but ${bottleneckName(result)} is **${share}** of the capacity there.`;
}

export function overloadSection({ bottleneck, jobs, servers }: PoolEvaluation, units: Units): Block {
  if (isStableLoad(bottleneck.load)) return false;
  const confined = new Set(bottleneck.jobs);
  const writes = jobs.some(({ writeRate }) => writeRate);
  const rows = jobs
    .filter(({ name }) => confined.has(name))
    .map(({ name, rate, work = 1, writeRate = 0, writeWork = work }) => ({
      traffic: rate * work + writeRate * writeWork,
      cells: [name, rate, ...(writes ? [writeRate] : []), work],
    }))
    .sort((a, b) => b.traffic - a.traffic);
  const excess = bottleneck.load - 1;
  const elsewhere = bottleneck.servers.length < servers.length;
  const rates = writes ? ["Reads", "Writes"] : ["Arrivals"];
  return section(
    "The overload",
    paragraph(
      md`Overloaded: ${listNames(bottleneck.servers, 20)}, by the ${plural(rows.length, "job")} below, heaviest first.`,
      md`To fix it, add ${excess > 1e-9 && md`more than ${percent(excess)} to the `}capacity there, ${elsewhere && "let these jobs use other servers too, "}or cut their traffic.`,
      elsewhere && "This is the worst set of servers; others may be overloaded too, so evaluate again after a change.",
    ),
    table(
      ["Job", ...rates.map((title) => `${title} ${units.per}`), "Work"],
      rows.map(({ cells }) => cells),
    ),
  );
}
