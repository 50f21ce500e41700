// Jobs of different layers never run at the same time, so each layer is a scenario of its own on the same servers.
import { InputError } from "../../src/errors.js";
import { groupBy, largest } from "../../src/numeric/arrays.js";
import { indexNames, lookUp } from "../names.js";
import { quote } from "../suggest.js";
import { objectiveOf, scoreOf } from "./objective.js";
import type { FailureResult, LayerResult, PoolEvaluation, ProfileResult } from "./result.js";
import type { PoolScenario } from "./schema.js";

export interface Layer {
  readonly name: string;
  /** The positions of its jobs in the whole scenario. */
  readonly jobs: readonly number[];
  /** Whether none of its jobs ever has traffic, as with a model's dense layers. It then has no `load`. */
  readonly idle: boolean;
  readonly scenario: PoolScenario;
  /** Runs `work` on the layer's scenario, and moves an error about a job to its place in the whole. */
  locating<Value>(work: () => Value | Promise<Value>): Promise<Value>;
}

export function splitLayers(scenario: PoolScenario): Layer[] {
  const { jobs = [], profiles, load, ...rest } = scenario;
  const index = indexNames(
    jobs.map(({ name }) => name),
    "job",
    (j) => ["jobs", j, "name"],
  );
  const bare = jobs.findIndex(({ layer }) => layer === undefined);
  if (bare >= 0) {
    throw new InputError(
      `${quote(jobs[bare].name)} has no layer, but other jobs have one.`,
      "Give every job a layer, or none.",
      ["jobs", bare],
    );
  }
  const byLayer = (p: number, key: "rates" | "writeRates"): Map<string | undefined, [string, number][]> =>
    groupBy(
      Object.entries(profiles?.[p][key] ?? {}),
      ([name]) => jobs[lookUp(index, name, "job", ["profiles", p, key, name])].layer,
    );
  const parted = profiles?.map(({ name }, p) => ({
    name,
    rates: byLayer(p, "rates"),
    writeRates: byLayer(p, "writeRates"),
  }));
  return [...groupBy(jobs.keys(), (j) => jobs[j].layer as string)].map(([name, members]) => {
    const own = members.map((j) => {
      const { layer: _, ...job } = jobs[j];
      return job;
    });
    const shares = parted?.map((profile) => ({
      name: profile.name,
      rates: Object.fromEntries(profile.rates.get(name) ?? []),
      writeRates: Object.fromEntries(profile.writeRates.get(name) ?? []),
    }));
    const idle = (shares ?? [{ rates: {}, writeRates: {} }]).every(
      ({ rates, writeRates }: Record<"rates" | "writeRates", Record<string, number>>) =>
        own.every(
          (job) =>
            !(Object.hasOwn(rates, job.name) ? rates[job.name] : job.rate) &&
            !(Object.hasOwn(writeRates, job.name) ? writeRates[job.name] : job.writeRate),
        ),
    );
    return {
      ...{ name, jobs: members, idle },
      scenario: {
        ...rest,
        jobs: own,
        ...(shares && { profiles: shares }),
        ...(load !== undefined && !idle && { load }),
      },
      locating: async (work) => {
        try {
          return await work();
        } catch (error) {
          if (!(error instanceof InputError) || error.path[0] !== "jobs" || typeof error.path[1] !== "number")
            throw error;
          throw error.at(error.path.with(1, members[error.path[1]]));
        }
      },
    };
  });
}

/** The rows of each layer's list, in the order of the whole scenario's jobs. */
export function inJobOrder<Row>(layers: readonly Pick<Layer, "jobs">[], lists: readonly (readonly Row[])[]): Row[] {
  const rows: Row[] = [];
  for (const [l, { jobs }] of layers.entries()) for (const [i, j] of jobs.entries()) rows[j] = lists[l][i];
  return rows;
}

/** The position of the most overloaded row or, if none is, of the one with the greatest value. */
export function worstOf(rows: readonly Pick<LayerResult, "stable" | "bottleneckLoad" | "value">[]): number {
  const stable = rows.every((row) => row.stable);
  const badness = rows.map((row) => (stable ? (row.value ?? 0) : row.stable ? 0 : row.bottleneckLoad));
  return badness.indexOf(largest(badness));
}

/** From each layer's profiles, each profile in its worst layer. */
export function joinProfiles<Row extends Pick<ProfileResult, "stable" | "bottleneck" | "value">>(
  lists: readonly (readonly Row[])[],
): Row[] {
  return lists[0].map((_, p) => {
    const rows = lists.map((list) => ({ ...list[p], bottleneckLoad: list[p].bottleneck.load }));
    return lists[worstOf(rows)][p];
  });
}

/** Each loss in the layer that it harms most. */
function joinFailures(lists: readonly (readonly FailureResult[])[]): FailureResult[] {
  return [...groupBy(lists.flat(), ({ lost }) => lost).values()].map((rows) => {
    const ranked = rows.map(({ stable, bottleneckLoad, meanResponseTime }) => ({
      ...{ stable, value: meanResponseTime },
      bottleneckLoad: bottleneckLoad ?? Number.POSITIVE_INFINITY,
    }));
    const stranded = rows.flatMap((row) => row.stranded ?? []);
    return { ...rows[worstOf(ranked)], ...(stranded.length > 0 && { stranded }) };
  });
}

/** The figures of the worst layer, with the jobs of all. A profile, a loss and a target are judged in their worst layer. */
export function joinEvaluations(
  scenario: PoolScenario,
  layers: readonly Layer[],
  evaluations: readonly PoolEvaluation[],
): PoolEvaluation {
  const rows = evaluations.map((evaluation, l) => ({
    ...{ name: layers[l].name, value: scoreOf(evaluation, objectiveOf(scenario)).value, stable: evaluation.stable },
    ...{
      load: evaluation.load,
      bottleneckLoad: evaluation.bottleneck.load,
      meanResponseTime: evaluation.meanResponseTime,
    },
    ...(evaluation.halfWidth?.meanResponseTime && {
      halfWidth: { meanResponseTime: evaluation.halfWidth.meanResponseTime },
    }),
  }));
  const most = (measureOf: (l: number) => number): number =>
    [...rows.keys()].reduce((best, l) => (measureOf(l) > measureOf(best) ? l : best));
  const worst = worstOf(rows);
  const { profiles, failures } = evaluations[worst];
  const tightest = most((l) => (layers[l].idle ? Number.NEGATIVE_INFINITY : -(evaluations[l].target?.growth ?? 0)));
  const { target } = evaluations[tightest];
  return {
    ...evaluations[worst],
    exact: evaluations.every(({ exact }) => exact),
    jobs: inJobOrder(
      layers,
      evaluations.map(({ jobs }) => jobs),
    ),
    ...(profiles && { profiles: joinProfiles(evaluations.map((one) => one.profiles ?? profiles)) }),
    ...(failures && { failures: joinFailures(evaluations.map((one) => one.failures ?? [])) }),
    layers: rows,
    worstLayer: layers[worst].name,
    ...(target && {
      target: {
        ...target,
        met: evaluations.every((one) => one.target?.met !== false),
        exact: evaluations.every((one) => one.target?.exact !== false),
        layer: layers[tightest].name,
      },
    }),
    notes: [...new Set(evaluations.flatMap(({ notes }, l) => (layers[l].idle ? [] : notes)))],
  };
}
