import { range } from "../../../src/numeric/arrays.js";
import { readDumps } from "../dump.js";
import type { Format } from "../format.js";
import { WAVE_FILES } from "../waves.js";
import { type CatTable, catReader } from "./cat.js";
import { catAttributes, catNodes } from "./cat-nodes.js";
import { catShards } from "./cat-shards.js";
import { clusterOf } from "./cluster.js";
import { COMMANDS, ElasticDumps, NOUNS } from "./dumps.js";
import { checkPlan, writePlan } from "./plan.js";
import { clusterSettings } from "./settings.js";
import { nodeStats, shardStats } from "./stats.js";

const CAT_TABLES = [catShards, catNodes, catAttributes] as CatTable[];

const READERS = [
  catReader("the output of _cat/shards?v, _cat/allocation?v, _cat/nodes?v, _cat/nodeattrs?v", CAT_TABLES),
  shardStats,
  nodeStats,
  clusterSettings,
];

export const elasticsearch: Format = {
  title: "Elasticsearch or OpenSearch",
  aliases: ["opensearch"],
  nouns: NOUNS,
  takes: ["interval"],
  collect: [
    "ES=http://localhost:9200",
    ...[COMMANDS.nodes, COMMANDS.settings, ...COMMANDS.shards],
    "poolwright import elasticsearch nodes.json settings.json shards-before.json shards-after.json --interval 300 --out cluster",
  ].join("\n"),
  async read(files, { interval }, findings) {
    const dumps = new ElasticDumps();
    await readDumps(files, READERS, dumps, findings);
    return clusterOf(dumps, interval, findings);
  },
  newNames: (taken, count) =>
    range(taken.length + count)
      .map((i) => `new-node-${i + 1}`)
      .filter((name) => !taken.includes(name))
      .slice(0, count),
  isPlanFile: (name) => WAVE_FILES.test(name),
  checkPlan,
  writePlan,
};
