// A design as SGLang's physical_to_logical_map: a row a layer, and in it each device's slots in turn.
import { InputError } from "../../../src/errors.js";
import { groupBy, largest, range, sum } from "../../../src/numeric/arrays.js";
import { formatCount } from "../../../src/text.js";
import { wantedReplicas } from "../../pool/demand.js";
import type { JobEntry, PoolScenario } from "../../pool/schema.js";
import { ServerList } from "../../pool/servers.js";
import { quote } from "../../suggest.js";
import { toJson } from "../../write-json.js";
import type { ApplyStep, Plan, PlanRequest } from "../format.js";
import { APPLY_FOLDER } from "../waves.js";
import { MOST_LAYERS, RECORD } from "./model.js";

export const MAP_FILE = "expert-map.json";

const FILL_SLOTS = 'Give every server the same "minCopies" and "maxCopies": its slots.';

/** The layer and the expert of a job named `3/17`, or of one named `17` in the layer `3` or in none. */
function positionOf({ name, layer }: JobEntry): { layer: number; expert: number } | undefined {
  const [, own = layer ?? "0", expert] = /^(?:(\d+)\/)?(\d{1,7})$/.exec(name) ?? [];
  const agrees =
    /^\d+$/.test(own) && Number(own) < MOST_LAYERS && (layer === undefined || Number(layer) === Number(own));
  return expert !== undefined && agrees ? { layer: Number(own), expert: Number(expert) } : undefined;
}

export function checkPlan(scenario: PoolScenario): void {
  const { jobs = [], servers } = scenario;
  const positions = jobs.map((job, j) => {
    const position = positionOf(job);
    if (position) return { ...position, job };
    throw new InputError(
      `${quote(job.name)} is no expert of its layer.`,
      'Name each job by layer and number, as in "0/17" in the layer "0".',
      ["jobs", j, "name"],
    );
  });
  const layers = groupBy(positions, ({ layer }) => layer);
  if (layers.size > 1 && jobs[0].layer === undefined)
    throw new InputError(
      "The experts are of several layers, but have no layer.",
      'Give "0/17" the layer "0", and so on.',
      ["jobs", 0],
    );
  const experts = largest(positions.map(({ expert }) => expert)) + 1;
  const entries = typeof servers === "object" ? servers : [{ name: "", count: servers }];
  const slots = entries[0].maxCopies;
  const odd = entries.findIndex(
    ({ maxCopies, drain, down }) => slots === undefined || maxCopies !== slots || drain || down,
  );
  const unfilled = new InputError(
    "A map fills as many slots on every device, and none is drained or down.",
    FILL_SLOTS,
    ["servers", Math.max(0, odd)],
  );
  if (odd >= 0) throw unfilled;
  const devices = sum(entries.map(({ count = 1 }) => (typeof count === "number" ? count : count.max)));
  for (const [layer, own] of layers) {
    if (new Set(own.map(({ expert }) => expert)).size < experts || own.length > experts)
      throw new InputError(
        `Layer ${layer} does not list each of the experts 0 to ${experts - 1} once.`,
        "List idle ones too, with a rate of 0.",
        ["jobs"],
      );
    const wanted = own.map(({ job }) => wantedReplicas(job, scenario, devices));
    const least = sum(wanted.map((one) => (one === "all" ? devices : typeof one === "number" ? one : (one.min ?? 1))));
    if (entries.some(({ minCopies }) => minCopies !== slots) && least < devices * (slots ?? 0)) throw unfilled;
  }
}

export function writePlan({ given, designed, design }: PlanRequest): Plan {
  const list = new ServerList(designed.servers ?? []);
  const names = range(list.count).map((k) => list.name(k));
  const isNumbered = names.every((name) => /^(?:0|[1-9]\d*)$/.test(name) && Number(name) < names.length);
  const devices = new Map(names.map((name, k) => [name, isNumbered ? Number(name) : k]));
  const slots = list.entry(0).maxCopies ?? 0;
  const layers = new Map<number, number[][]>();
  let experts = 0;
  for (const [j, job] of (given.jobs ?? []).entries()) {
    const { layer = 0, expert = 0 } = positionOf(job) ?? {};
    const held = layers.get(layer) ?? names.map((): number[] => []);
    for (const name of design.placement[j].servers) held[devices.get(name) as number].push(expert);
    layers.set(layer, held);
    experts = Math.max(experts, expert + 1);
  }
  if ([...layers.values()].flat().some((held) => held.length !== slots))
    throw new InputError(`The design does not fill the ${formatCount(slots)} slots of every device.`, FILL_SLOTS);
  // A dense layer gets SGLang's own default.
  const usual = range(names.length * slots).map((slot) => slot % experts);
  const rows = range(largest([...layers.keys()]) + 1).map(
    (layer) => layers.get(layer)?.flatMap((held) => held.sort((a, b) => a - b)) ?? usual,
  );
  return {
    files: [{ file: `${APPLY_FOLDER}/${MAP_FILE}`, content: toJson({ physical_to_logical_map: rows }) }],
    cautions: isNumbered
      ? []
      : [`The map numbers the devices from 0 in the order of the servers, so device 0 is ${quote(names[0])}.`],
    steps: stepsFor(names.length, usual.length - experts, rows.length),
  };
}

function stepsFor(devices: number, spare: number, layers: number): ApplyStep[] {
  const launch = `python -m sglang.launch_server --model-path "$MODEL" --tp-size ${devices} --ep-size ${devices}`;
  return [
    {
      title: "Restart SGLang with the map",
      text: `Set \`MODEL\` to your model's path. Keep your other flags, but leave out \`--enable-eplb\`, which would replace the map later. The model must have ${formatCount(layers)} ${layers === 1 ? "layer" : "layers"}, dense ones included. No vLLM option is known to load a map.`,
      commands: `${launch} \\\n  --ep-num-redundant-experts ${spare} --ep-dispatch-algorithm dynamic \\\n  --init-expert-location ${APPLY_FOLDER}/${MAP_FILE}`,
    },
    {
      title: "Check",
      text: "The first request should show the map's path. If SGLang was started with `--expert-distribution-recorder-mode stat`, the others record new counts. Import them from time to time: the map is only as good as its counts are typical.",
      commands: [
        "SGLANG=http://localhost:30000",
        `curl -fsS "$SGLANG/get_server_info" | grep -o '"init_expert_location": *"[^"]*"'`,
        ...RECORD,
      ].join("\n"),
    },
    {
      title: "To undo",
      text: "Restart with the flags that you had before, and without `--init-expert-location`. The map changes no file of the model.",
      commands: launch,
    },
  ];
}
