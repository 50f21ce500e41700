// What the searches on a scenario's layers have in common when they join their results.
import type { Baseline } from "../../optimizers/result.js";
import { sum } from "../../src/numeric/arrays.js";
import { hasWrites, listedJobs, withScaledRates } from "./demand.js";
import { inJobOrder, type Layer } from "./layers.js";
import { serversOf } from "./model.js";
import type { PoolScenario } from "./schema.js";

type Score = Pick<Baseline, "value" | "halfWidth">;

export function meanOf(scores: readonly Score[]): Score {
  if (scores.some(({ value }) => value === null)) return { value: null };
  const width = sum(scores.map(({ halfWidth }) => halfWidth?.value ?? 0)) / scores.length;
  return {
    value: sum(scores.map(({ value }) => value ?? 0)) / scores.length,
    ...(width > 0 && { halfWidth: { value: width } }),
  };
}

/** With writes a `load` depends on the copies, so a design holds each layer's rates as they were scaled. */
export function withoutLoad(scenario: PoolScenario, layers: readonly Layer[]): PoolScenario {
  const { load, ...keys } = scenario;
  if (load === undefined || !hasWrites(scenario)) return scenario;
  const scaled = layers.map((layer) => withScaledRates(layer.scenario, serversOf(scenario)));
  const rates = inJobOrder(layers, scaled.map(listedJobs));
  const jobs = listedJobs(scenario).map((job, j) => ({
    ...job,
    rate: rates[j].rate,
    ...(job.writeRate && { writeRate: rates[j].writeRate }),
  }));
  const profiles = scenario.profiles?.map((profile, p) => {
    const joined = (key: "rates" | "writeRates"): object | undefined =>
      profile[key] && {
        [key]: Object.fromEntries(scaled.flatMap((own) => Object.entries(own.profiles?.[p][key] ?? {}))),
      };
    return { name: profile.name, ...joined("rates"), ...joined("writeRates") };
  });
  return { ...keys, jobs, ...(profiles && { profiles }) };
}
