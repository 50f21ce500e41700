// A design as bodies for _cluster/reroute. A reroute can only move a started copy.
import { InputError } from "../../../src/errors.js";
import { groupBy } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import type { PoolScenario } from "../../pool/schema.js";
import { ServerList } from "../../pool/servers.js";
import { quote } from "../../suggest.js";
import { toJson } from "../../write-json.js";
import { few } from "../findings.js";
import type { Plan, PlanRequest } from "../format.js";
import { strainCautions, waveFiles } from "../waves.js";
import { indexOf } from "./dumps.js";
import { stepsFor } from "./steps.js";

const SHARD = /^[^/]+\/(?:0|[1-9]\d{0,8})$/;

interface Move {
  readonly job: string;
  readonly from: string;
  readonly to: string;
}

export function checkPlan({ jobs = [] }: PoolScenario): void {
  const odd = jobs.findIndex(({ name }) => !SHARD.test(name));
  if (odd >= 0)
    throw new InputError(
      `${quote(jobs[odd].name)} is no shard of an index.`,
      'Name each job by index and number, as in "logs/0".',
      ["jobs", odd, "name"],
    );
}

function write(moves: readonly Move[], undo: boolean): string {
  const commands = moves.map(({ job, from, to }) => ({
    move: {
      index: indexOf(job),
      shard: Number(job.slice(job.lastIndexOf("/") + 1)),
      from_node: undo ? to : from,
      to_node: undo ? from : to,
    },
  }));
  return toJson({ commands });
}

export function writePlan({ given, designed, design }: PlanRequest): Plan {
  const list = new ServerList(designed.servers ?? []);
  const down = new Set(list.rates.flatMap((_, k) => (list.entry(k).down ? list.name(k) : [])));
  const lists = new Map(given.jobs?.map(({ name, servers = [] }) => [name, servers]));
  const [recounted, stranded] = [new Set<string>(), new Set<string>()];
  const possible = design.moves.flatMap(({ job, from, to, wave }) => {
    const held = lists.get(job) ?? [];
    if (from === null || to === null) recounted.add(job);
    else if (down.has(from)) stranded.add(job);
    else if (held.includes(from) && !held.includes(to)) {
      lists.set(job, held.with(held.indexOf(from), to));
      return [{ job, from, to, wave }];
    }
    return [];
  });
  const waves = waveFiles(groupBy(possible, ({ wave }) => wave).values(), write);
  const primaries = (design.primaries ?? []).filter(({ job, to }) => lists.get(job)?.[0] !== to).map(({ job }) => job);
  const some = (jobs: ReadonlySet<string>): string => `${plural(jobs.size, "shard")} (${few(jobs)})`;
  const cautions = [
    recounted.size > 0 &&
      `The design changes the number of copies of ${some(recounted)}, which no reroute can, so the files leave that out. Set number_of_replicas on each index, let the cluster place the copies, and import again.`,
    stranded.size > 0 &&
      `No reroute can move a copy off a node that is down, so the files leave out those moves of ${some(stranded)}. The cluster rebuilds such copies by itself: import again when it has.`,
    primaries.length > 0 &&
      `No command chooses a primary, so the files leave out the new first server of ${some(new Set(primaries))}. Use "policy: random", which is how searches are routed.`,
    ...strainCautions(design),
  ].filter((caution) => caution !== false);
  return { files: waves.files, cautions, steps: waves.files.length > 0 ? stepsFor(waves) : [] };
}
