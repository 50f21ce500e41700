// Joins the results of a scenario's layers, whose objective is the mean of theirs.
import { formatCount } from "../../src/text.js";
import { meanOf } from "../pool/layer-totals.js";
import type { LayerResult } from "./layer-result.js";
import type { Tuning } from "./tune.js";

type Result = LayerResult["result"];

/** A layer whose current weights are equal ones lists only those. */
export function baselineNamed<One extends { readonly name: string }>(baselines: readonly One[], name: string): One {
  return baselines.find((one) => one.name === name) ?? baselines[0];
}

/** `results` has none for an idle layer. The figures of single layers are those of the one at `lead`. */
export function joinResults(
  { parts, status, shares }: Tuning,
  results: readonly (Result | undefined)[],
  lead: number,
): Result {
  const [counted, worst] = [results.filter((result) => result !== undefined), results[lead] as Result];
  const layers = parts.map(({ layer: { name } }, l) => ({
    name,
    value: results[l]?.objective.value ?? null,
    status: results[l]?.status ?? "optimal",
  }));
  const [count, name] = [formatCount(parts.length), parts[lead].layer.name];
  if (!shares) {
    const failed = formatCount(counted.filter(({ evaluation }) => !evaluation).length);
    const notes = [`This is about layer ${name}. Of the ${count} layers, ${failed} got no weights.`, ...worst.notes];
    return { ...worst, layers, notes };
  }
  const names = counted
    .map(({ baselines }) => baselines)
    .reduce((most, one) => (one.length > most.length ? one : most));
  const baselines = names.map(({ name: kind }) => {
    const all = counted.map((result) => baselineNamed(result.baselines, kind));
    const { note } = all.find((one) => one.value === null) ?? all.find((one) => one.note) ?? {};
    return { name: kind, ...meanOf(all), ...(note && { note: `${note} in some layer` }) };
  });
  const least = counted.findIndex((result) => result.status === status);
  const bound = meanOf(counted.map(({ objective }) => ({ value: objective.bound }))).value;
  return {
    ...{ ...worst, status, layers, baselines },
    reason: `Each of the ${count} layers was tuned on its own, and the objective is their mean. In the least sure of them: ${counted[least].reason}`,
    objective: { name: worst.objective.name, ...meanOf(counted.map(({ objective }) => objective)), bound },
    notes: [...new Set(counted.flatMap(({ notes }) => notes))],
  };
}
