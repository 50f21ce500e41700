// From counts of tokens to a job for each expert of each layer, on devices whose slots are all filled.
import { InputError, LimitError } from "../../../src/errors.js";
import { formatCount, plural } from "../../../src/text.js";
import { PLACEMENT_LIMITS } from "../../placement/problem.js";
import type { JobEntry, ServerEntry } from "../../pool/schema.js";
import { type Findings, few } from "../findings.js";
import type { Cluster, ImportOptions, Rules } from "../format.js";
import { readCounts } from "./counts.js";
import { type Counts, MOST_LAYERS } from "./model.js";

export async function readCluster(
  files: readonly string[],
  { servers, slots }: ImportOptions,
  findings: Findings,
): Promise<Cluster> {
  const { experts, layers } = await addedUp(files, findings);
  if (servers === undefined || slots === undefined) {
    const mend = `Add --servers with the number of devices, and --slots with the experts that each holds in a layer. Their product must be at least ${formatCount(experts)}.`;
    throw new InputError(
      "Counts do not say what the model runs on.",
      mend,
      [],
      servers === undefined ? "--servers" : "--slots",
    );
  }
  if (layers.size > MOST_LAYERS)
    throw new LimitError(`It has more than ${formatCount(MOST_LAYERS)} layers.`, "Give a row a layer.", [], files[0]);
  // A layer with no tokens is dense, and needs no search. The last stays even so, to give the map its length.
  const routed = [...layers].filter(([, counts], i) => i === layers.size - 1 || counts.some(Boolean));
  const jobs = routed.flatMap(([layer, counts]) =>
    Array.from(counts, (rate, expert): JobEntry => ({ name: `${layer}/${expert}`, layer: `${layer}`, rate })),
  );
  if (jobs.every(({ rate }) => rate === 0))
    throw new InputError("Every count is 0.", "Record again, while the model serves traffic.", [], files[0]);
  if (routed.length < layers.size) {
    const kept = new Map(routed);
    findings.assume(
      `A layer with no tokens (${few([...layers.keys()].filter((layer) => !kept.has(layer)).map(String))}) is taken as dense. The map gives it SGLang's default row.`,
      "If it has experts, record again while the model serves traffic.",
    );
  }
  findings.assume(
    "An expert's tokens are split evenly over its copies, and every token costs the same.",
    "In SGLang, --ep-dispatch-algorithm dynamic splits them evenly.",
  );

  const rulesFor = (devices: ServerEntry[]): Rules => {
    const place = `--servers ${servers} --slots ${slots}`;
    devices.sort((a, b) => Number(a.name) - Number(b.name));
    if (devices.some(({ name, drain, down }, k) => name !== `${k}` || drain || down))
      throw new InputError(
        "A map has every device from 0 up, and fills them all.",
        "List them with no gap, and none drained or down.",
        [],
        place,
      );
    const room = devices.length * slots;
    if (room < experts) {
      const problem = `${plural(devices.length, "device")} of ${plural(slots, "slot")} cannot hold the ${formatCount(experts)} experts of a layer.`;
      throw new InputError(problem, `Give --slots ${Math.ceil(experts / devices.length)} or more.`, [], place);
    }
    if (slots > experts)
      throw new InputError(
        `A layer has only ${plural(experts, "expert")}, and a device holds each at most once.`,
        `Give --slots ${experts} or fewer.`,
        [],
        place,
      );
    if (room > PLACEMENT_LIMITS.copies)
      throw new LimitError(
        `A layer may have at most ${formatCount(PLACEMENT_LIMITS.copies)} slots.`,
        "Give fewer.",
        [],
        place,
      );
    for (const device of devices) Object.assign(device, { minCopies: slots, maxCopies: slots });
    return { objective: "bottleneck-load", replicas: { min: 1, max: Math.min(devices.length, room - experts + 1) } };
  };
  return { servers: [], jobs, rulesFor, keys: { policy: "random" } };
}

/** Several files are several recordings, or each some layers. */
async function addedUp([first, ...others]: readonly string[], findings: Findings): Promise<Counts> {
  const { experts, layers } = await readCounts(first, findings);
  for (const file of others) {
    const more = await readCounts(file, findings);
    if (more.experts !== experts) {
      const problem = `It has ${plural(more.experts, "expert")} a layer, and ${first} has ${formatCount(experts)}.`;
      throw new InputError(problem, "Give recordings of one model.", [], file);
    }
    for (const [layer, counts] of more.layers)
      layers.set(
        layer,
        counts.map((count, e) => count + (layers.get(layer)?.[e] ?? 0)),
      );
  }
  if (others.length > 0) findings.warn(`The counts of the ${others.length + 1} files are added up, layer by layer.`);
  return { experts, layers: new Map([...layers].sort(([a], [b]) => a - b)) };
}
