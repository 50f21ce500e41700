import { basename, dirname, extname, resolve } from "node:path";
import { InputError } from "../src/errors.js";
import { indexNames } from "./names.js";
import type { Scenario } from "./schema.js";
import { locating, sourceOf, withSource } from "./source.js";

/** A design to compare. Work on it inside `locating(candidate.scenario, ...)`, so that errors name its lines. */
export interface Candidate<Given extends Scenario = Scenario> {
  readonly name: string;
  readonly scenario: Given;
}

/** The candidates of the given scenarios, with distinct names. A scenario without `candidates` is one itself. */
export async function listCandidates(scenarios: readonly Scenario[]): Promise<Candidate[]> {
  const lists = await Promise.all(scenarios.map((scenario, i) => locating(scenario, () => expand(scenario, i))));
  const all = lists.flat();
  if (all.length === 0) throw new InputError("There is nothing to compare.", "Give one scenario or more.");
  const family = ({ scenario }: Candidate): string => (scenario.model === "polymatroid" ? "network" : scenario.model);
  const odd = all.find((candidate) => family(candidate) !== family(all[0]));
  if (odd) {
    const problem = `A ${odd.scenario.model} model cannot be compared with a ${all[0].scenario.model} model.`;
    throw new InputError(
      problem,
      "Compare scenarios of one model.",
      ["model"],
      sourceOf(odd.scenario).locate(["model"]),
    );
  }
  const folderOf = ({ scenario }: Candidate): string => basename(dirname(resolve(sourceOf(scenario).files[0] ?? ".")));
  return all.map((candidate, i) => {
    const namesakes = all.filter(({ name }) => name === candidate.name);
    if (namesakes.length === 1) return candidate;
    const mark = new Set(namesakes.map(folderOf)).size === namesakes.length ? folderOf(candidate) : i + 1;
    return { ...candidate, name: `${candidate.name} (${mark})` };
  });
}

function expand(scenario: Scenario, position: number): Candidate[] {
  const source = sourceOf(scenario);
  const { candidates, ...shared } = scenario;
  if (!candidates) {
    const [file] = source.files;
    return [{ name: scenario.name ?? (file ? basename(file, extname(file)) : `candidate ${position + 1}`), scenario }];
  }
  const names = candidates.map(({ name }) => name);
  indexNames(names, "candidate", (i) => ["candidates", i, "name"]);
  return candidates.map((candidate, i) => {
    // Jobs and a topology are two ways to give the same thing, so either replaces the other.
    const replaced = "jobs" in candidate || "topology" in candidate ? { jobs: undefined, topology: undefined } : {};
    const merged = { ...shared, ...replaced, ...candidate } as Scenario;
    withSource(merged, {
      files: source.files,
      locate: (path) => source.locate(path[0] in candidate || !(path[0] in shared) ? ["candidates", i, ...path] : path),
    });
    return { name: candidate.name, scenario: merged };
  });
}
