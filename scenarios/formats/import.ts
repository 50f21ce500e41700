import { requireInteger, requirePositive } from "../../src/checks.js";
import { InputError, LimitError } from "../../src/errors.js";
import { formatCount, formatNumber } from "../../src/text.js";
import type { TextFile } from "../design-files.js";
import { INPUT_LIMITS } from "../limits.js";
import type { PoolScenario, ServerEntry } from "../pool/schema.js";
import { validate } from "../validate.js";
import { type Assumption, Findings, few } from "./findings.js";
import { fleetOf } from "./fleet.js";
import type { Cluster, Format, ImportOptions } from "./format.js";
import { FORMATS, systemNamed } from "./index.js";
import { importedFiles } from "./scenario-text.js";
import { sizesHeld } from "./sizes.js";
import { settleSpeeds } from "./speeds.js";

export interface Imported {
  readonly scenario: PoolScenario;
  /** The same as `scenario.yaml` and its tables. */
  readonly files: readonly TextFile[];
  /** What each input held. */
  readonly recognized: readonly { readonly file: string; readonly content: string }[];
  readonly assumptions: readonly Assumption[];
}

export async function importDumps(name: string, files: readonly string[], options: ImportOptions): Promise<Imported> {
  const system = systemNamed(name);
  const format = FORMATS[system];
  checkOptions(files, options, format);
  const findings = new Findings(options.onWarning ?? process.emitWarning);
  const cluster = await format.read(files, options, findings);
  const { jobs, keys } = cluster;
  if (jobs.length > INPUT_LIMITS.rows) {
    const problem = `The dumps hold more than ${formatCount(INPUT_LIMITS.rows)} ${format.nouns.job}s.`;
    throw new LimitError(problem, "Import a part of the cluster.", [], files[0]);
  }
  const fleet = await fleetOf(cluster, options.servers, format, findings);
  const { servers } = fleet;
  const optimize = cluster.rulesFor(servers);
  const isTimed = settleSpeeds(cluster, fleet, options.load, format, findings);
  warnOfDisks(cluster, servers, optimize.maxFill, format, findings);
  for (const entry of [servers, jobs].flat()) entry.rate = tidy(entry.rate ?? 0);
  for (const job of jobs) if (job.writeRate) job.writeRate = tidy(job.writeRate);

  const { assumptions, recognized } = findings;
  const scenario = validate({
    ...{ model: "pool", system, policy: keys.policy },
    ...(isTimed && keys.timeUnit && { timeUnit: keys.timeUnit }),
    ...(keys.sizeUnit && { sizeUnit: keys.sizeUnit }),
    ...{ servers, jobs, optimize: { search: "placement", ...optimize } },
    ...(assumptions.length > 0 && { assumptions: assumptions.map(({ text }) => text) }),
  }) as PoolScenario;
  return { scenario, files: importedFiles(scenario, assumptions, format), recognized, assumptions };
}

/** Twelve digits are more than any counter supports, and keep 0.1 from becoming 0.09999999999999999. */
function tidy(rate: number): number {
  if (rate < 1 / INPUT_LIMITS.magnitude) return 0;
  return Number.isInteger(rate) ? rate : Number(rate.toPrecision(12));
}

function checkOptions(files: readonly string[], options: ImportOptions, { takes, title }: Format): void {
  if (!Array.isArray(files) || files.length === 0 || files.some((file) => typeof file !== "string"))
    throw new InputError("There is no dump to import.", "Give a list of paths.");
  for (const key of ["interval", "slots"] as const)
    if (options[key] !== undefined && !takes.includes(key))
      throw new InputError(`An import from ${title} has no use for it.`, "Leave it out.", [], `--${key}`);
  if (options.interval !== undefined) requirePositive(options.interval, ["--interval"]);
  if (options.slots !== undefined) requireInteger(options.slots, 1, INPUT_LIMITS.rows, ["--slots"]);
  if (options.load !== undefined && !(options.load >= 1e-6 && options.load <= 1))
    throw new InputError(
      `Got ${options.load}.`,
      "Give a share above 0 and at most 1, such as 0.6 for 60%.",
      [],
      "--load",
    );
}

function warnOfDisks(
  { jobs, keys }: Cluster,
  servers: readonly ServerEntry[],
  maxFill = 1,
  { nouns }: Format,
  findings: Findings,
): void {
  const limited = servers.filter(({ storage, down }) => storage !== undefined && !down);
  if (limited.length === 0) return;
  if (!keys.sizeUnit) {
    findings.warn(`No dump gives a ${nouns.job}'s size, so a plan may overfill a disk.`);
    return;
  }
  const held = sizesHeld(jobs);
  const over = limited.filter(
    ({ name, storage = 0, reserved = 0 }) => (held.get(name) ?? 0) + reserved > maxFill * storage,
  );
  if (over.length > 0)
    findings.warn(
      `The disk of ${few(over.map(({ name }) => name))} is over ${formatNumber(100 * maxFill)}% full, so a plan must move data off it. If there is no room elsewhere, raise "maxFill" in the scenario.`,
    );
}
