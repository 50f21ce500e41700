import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { PACKAGE_FILE } from "../scenarios/examples.js";
import { loadScenario } from "../scenarios/load.js";
import type { PoolScenario } from "../scenarios/pool/schema.js";
import { range, sum } from "../src/numeric/arrays.js";
import { formatCount } from "../src/text.js";
import { type Benchmark, checkClose, timed } from "./harness.js";

const [JOBS, SERVERS, GROUP, INTERVAL] = [200_000, 300, 50, 300];
const COMMAND = join(dirname(PACKAGE_FILE), "dist/bin/poolwright.js");
/** Makes the command print its own peak memory, in kB, as its last word. */
const PRINT_PEAK = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

/** Appends to a dump. */
type Write = (file: string, text: string) => void;

const groupOf = (j: number): string => `service-events-${Math.floor(j / GROUP)}`;
/** Servers next to each other are in different zones. */
const serversOf = (j: number, copies: number): number[] => range(copies).map((k) => (7 * j + k) % SERVERS);
const sizeOf = (j: number): number => 1e8 + 7919 * j;
const writesOf = (j: number): number => (j * 7919) % 30_011;
const counterOf = (j: number, snapshot: number): number => 5e9 + j + snapshot * writesOf(j);
const groupsOf = (jobs: number): number[][] => range(jobs / GROUP).map((g) => range(GROUP).map((k) => g * GROUP + k));

function kafkaDumps(jobs: number, write: Write): void {
  const held = range(SERVERS).map((): number[] => []);
  for (const group of groupsOf(jobs)) {
    const topic = groupOf(group[0]);
    const rows = group.map((j) => {
      const ids = serversOf(j, 3);
      for (const id of ids) held[id].push(j);
      return `\tTopic: ${topic}\tPartition: ${j % GROUP}\tLeader: ${ids[0]}\tReplicas: ${ids}\tIsr: ${ids}\tElr: \tLastKnownElr: \n`;
    });
    write(
      "topics.txt",
      `Topic: ${topic}\tTopicId: x\tPartitionCount: ${GROUP}\tReplicationFactor: 3\n${rows.join("")}`,
    );
    for (const at of [0, 1])
      write(`offsets-${at}.txt`, group.map((j) => `${topic}:${j % GROUP}:${counterOf(j, at)}\n`).join(""));
  }
  for (const [broker, own] of held.entries()) {
    const partitions = own.map((j) => ({
      ...{ partition: `${groupOf(j)}-${j % GROUP}`, size: sizeOf(j) },
      ...{ offsetLag: 0, isFuture: false },
    }));
    const entry = JSON.stringify({ broker, logDirs: [{ logDir: "/data", error: null, partitions }] });
    write("log-dirs.txt", `${broker === 0 ? '{"version":1,"brokers":[' : ","}${entry}`);
    write("brokers.txt", `kafka-${broker}:9092 (id: ${broker} rack: r${broker % 3}) -> (\n)\n`);
  }
  write("log-dirs.txt", "]}\n");
}

/** Half the nodes are hot and half warm, so that every shard is held to a tier. */
function writeNodes(write: Write): void {
  const nodes = range(SERVERS).map((k) => [
    `id-${k}`,
    {
      ...{ name: `node-${k}`, roles: [k < SERVERS / 2 ? "data_hot" : "data_warm"], attributes: { zone: `z${k % 3}` } },
      fs: { total: { total_in_bytes: 8e12, available_in_bytes: 5e12 } },
    },
  ]);
  write("nodes.json", JSON.stringify({ nodes: Object.fromEntries(nodes) }));
}

function nodesOf(j: number): number[] {
  const half = SERVERS / 2;
  return serversOf(j, 2).map((k) => (k % half) + half * (Math.floor(j / GROUP) % 2));
}

/** Two snapshots of the shards. `piece` gives the text of one index, between the `ends` of the file. */
function shardDumps(ends: readonly [string, string, string], piece: (group: number[], at: number) => string) {
  return (jobs: number, write: Write): void => {
    writeNodes(write);
    for (const at of [0, 1]) {
      for (const [g, group] of groupsOf(jobs).entries())
        write(`shards-${at}`, ends[g === 0 ? 0 : 1] + piece(group, at));
      write(`shards-${at}`, ends[2]);
    }
  };
}

const COLUMNS = ["index", "shard", "prirep", "state", "store", "node", "sqto", "iito"];

function catRows(group: readonly number[], at: number): string[][] {
  return group.flatMap((j) =>
    nodesOf(j).map((k, copy) =>
      [groupOf(j), j % GROUP, "pr"[copy], "STARTED", sizeOf(j), `node-${k}`, counterOf(j, at), counterOf(j, at)].map(
        String,
      ),
    ),
  );
}

const aligned = (cells: readonly string[]): string =>
  `${cells.map((cell, k) => cell.padEnd(k === 0 ? 20 : 11)).join(" ")}\n`;

const catText = shardDumps([aligned(COLUMNS), "", ""], (group, at) => catRows(group, at).map(aligned).join(""));

const catJson = shardDumps(["[", ",", "]"], (group, at) =>
  catRows(group, at)
    .map((cells) => JSON.stringify(Object.fromEntries(cells.map((cell, k) => [COLUMNS[k], cell]))))
    .join(","),
);

const statistics = shardDumps(['{"indices":{', ",", "}}"], (group, at) => {
  const copies = (j: number): object[] =>
    nodesOf(j).map((k, copy) => ({
      routing: { state: "STARTED", primary: copy === 0, node: `id-${k}`, relocating_node: null },
      store: { size_in_bytes: sizeOf(j) },
      search: { query_total: counterOf(j, at) },
      indexing: { index_total: counterOf(j, at) },
    }));
  const shards = Object.fromEntries(group.map((j) => [j % GROUP, copies(j)]));
  return `"${groupOf(group[0])}":${JSON.stringify({ shards })}`;
});

/** Runs the command on made-up dumps, and checks the scenario that it writes. */
async function measure(system: string, make: (jobs: number, write: Write) => void, jobs: number) {
  const cwd = mkdtempSync(join(tmpdir(), "poolwright-"));
  try {
    const files = new Set<string>();
    make(jobs, (file, text) => {
      files.add(file);
      appendFileSync(join(cwd, file), text);
    });
    const args = [
      "--import",
      PRINT_PEAK,
      COMMAND,
      "import",
      system,
      ...files,
      "--interval",
      `${INTERVAL}`,
      "--out",
      "s",
    ];
    const { value, seconds } = await timed(() => spawnSync(process.execPath, args, { cwd, encoding: "utf8" }));
    if (value.status !== 0) throw new Error(value.stderr);
    const read = ((await loadScenario(join(cwd, "s/scenario.yaml"))) as PoolScenario).jobs ?? [];
    checkClose("The jobs", read.length, jobs);
    checkClose("The size", sum(read.map(({ size = 0 }) => size)), sum(range(jobs).map(sizeOf)));
    checkClose(
      "The writes",
      INTERVAL * sum(read.map(({ writeRate = 0 }) => writeRate)),
      sum(range(jobs).map(writesOf)),
    );
    const input = sum([...files].map((file) => statSync(join(cwd, file)).size)) / 2 ** 20;
    return { seconds, input, megabytes: Number(value.stderr.trim().split("\n").at(-1)) / 1024 };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

function importing(what: string, system: string, make: (jobs: number, write: Write) => void): Benchmark {
  return {
    name: `import: ${formatCount(JOBS)} ${what}`,
    async run() {
      const [quarter, whole] = [await measure(system, make, JOBS / 4), await measure(system, make, JOBS)];
      return [
        { name: "dumps", value: whole.input, unit: "MB" },
        { name: "time, from launch to exit", value: whole.seconds, unit: "s", atMost: 10 },
        { name: "peak memory", value: whole.megabytes, unit: "MB", atMost: 1000 },
        // Linear growth gives 4, and the rest allows for noise.
        {
          name: "time over that of a quarter as many",
          value: whole.seconds / quarter.seconds,
          unit: "times",
          atMost: 5,
        },
      ];
    },
  };
}

export const benchmarks: Benchmark[] = [
  importing("Kafka partitions of 3 replicas, from five dumps", "kafka", kafkaDumps),
  importing("shards of 2 copies, from two _cat/shards as JSON", "elasticsearch", catJson),
  importing("shards of 2 copies, from two _cat/shards as text", "elasticsearch", catText),
  importing("shards of 2 copies, from two _stats", "elasticsearch", statistics),
];
