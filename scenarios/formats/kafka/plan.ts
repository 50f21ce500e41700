// A design as reassignment files, and the commands that run them.
import { InputError } from "../../../src/errors.js";
import { groupBy } from "../../../src/numeric/arrays.js";
import { listNames, plural } from "../../../src/text.js";
import type { ListChange } from "../../outcome.js";
import type { PoolScenario } from "../../pool/schema.js";
import { ServerList } from "../../pool/servers.js";
import { quote } from "../../suggest.js";
import { toJson } from "../../write-json.js";
import { few } from "../findings.js";
import type { Plan, PlanRequest } from "../format.js";
import { APPLY_FOLDER, strainCautions, waveFiles } from "../waves.js";
import { knownIds, nextIds } from "./broker-ids.js";
import { isId, TOPIC } from "./dumps.js";
import { stepsFor, UNPLACED_FILE } from "./steps.js";

function split(name: string): { topic: string; partition: number } | undefined {
  const dash = name.lastIndexOf("-");
  const [topic, number] = [name.slice(0, Math.max(0, dash)), name.slice(dash + 1)];
  return TOPIC.test(topic) && isId(number) ? { topic, partition: Number(number) } : undefined;
}

export function checkPlan(scenario: PoolScenario): void {
  const { jobs = [] } = scenario;
  const odd = jobs.findIndex(({ name }) => !split(name));
  if (odd >= 0)
    throw new InputError(
      `${quote(jobs[odd].name)} is no Kafka partition.`,
      'Name each job by topic and number, as in "clicks-0".',
      ["jobs", odd, "name"],
    );
  knownIds(scenario);
}

/** Kafka refuses a list that names a dead broker, so a partition's changes wait until the last dead one has left. */
function withoutDead(changes: readonly ListChange[], dead: ReadonlySet<string>): ListChange[] {
  const waiting = new Map<string, readonly string[]>();
  return changes.flatMap((change) => {
    const before = waiting.get(change.job) ?? change.before;
    if (change.after.some((name) => dead.has(name))) {
      waiting.set(change.job, before);
      return [];
    }
    waiting.delete(change.job);
    return `${before}` === `${change.after}` ? [] : [{ ...change, before }];
  });
}

export function writePlan({ given, designed, design, changes }: PlanRequest): Plan {
  const list = new ServerList(designed.servers ?? []);
  const names = list.rates.map((_, k) => list.name(k));
  const dead = new Set(names.filter((_, k) => list.entry(k).down));
  const ids = knownIds(given);
  const used = new Set([
    ...design.placement.flatMap(({ servers }) => servers),
    ...changes.flatMap(({ after }) => after),
  ]);
  const fresh = names.filter((name) => !ids.has(name) && used.has(name));
  const renamed = [...ids].filter(([name, id]) => name !== id);
  for (const [i, id] of nextIds([...ids.values()], fresh.length).entries()) ids.set(fresh[i], id);

  const write = (lists: readonly { job: string; servers: readonly string[] }[]): string =>
    toJson({
      version: 1,
      partitions: lists.map(({ job, servers }) => ({
        ...split(job),
        replicas: servers.map((name) => Number(ids.get(name))),
      })),
    });
  const ready = withoutDead(changes, dead);
  const waves = waveFiles(groupBy(ready, ({ wave }) => wave).values(), (own, undo) =>
    write(own.map(({ job, before, after }) => ({ job, servers: undo ? before : after }))),
  );
  const unplaced = design.placement.filter((_, j) => !given.jobs?.[j].servers?.length);
  const joined = new Set(changes.filter(({ after }) => after.some((name) => dead.has(name))).map(({ job }) => job));
  const revived = new Set(ready.flatMap(({ before }) => before.filter((name) => dead.has(name))));
  const pairs = (some: readonly (readonly (string | undefined)[])[]): string =>
    listNames(
      some.map(([name, id]) => `${name} as ${id}`),
      Number.POSITIVE_INFINITY,
    );
  const cautions = [
    renamed.length > 0 &&
      `The files take these servers' numbers for their broker ids: ${pairs(renamed)}. If an id differs, do not run them: name each broker by its id.`,
    fresh.length > 0 &&
      `Before the first wave, start the new brokers with these ids: ${pairs(fresh.map((name) => [name, ids.get(name)]))}.`,
    joined.size > 0 &&
      `Kafka refuses a list with a dead broker in it, so ${few(joined)} gets all its new copies in the wave of its last move. The files' waves can then differ from the report's.`,
    revived.size > 0 &&
      `Some rollback files name broker ${few(revived)}, which is down. Kafka refuses those files until it is back, or until you delete the rows that name it.`,
    unplaced.length > 0 &&
      `The scenario gives no brokers today for ${plural(unplaced.length, "partition")} (${few(unplaced.map(({ job }) => job))}). They are in ${APPLY_FOLDER}/${UNPLACED_FILE}, which has no waves and no rollback.`,
    ...strainCautions(design),
  ].filter((caution) => caution !== false);
  const files = [
    ...waves.files,
    ...(unplaced.length > 0 ? [{ file: `${APPLY_FOLDER}/${UNPLACED_FILE}`, content: write(unplaced) }] : []),
  ];
  if (files.length === 0) return { files, cautions: [], steps: [] };
  return { files, cautions, steps: stepsFor(waves, unplaced.length > 0) };
}
