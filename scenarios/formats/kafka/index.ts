import { readDumps } from "../dump.js";
import type { Format } from "../format.js";
import { WAVE_FILES } from "../waves.js";
import { assignment } from "./assignment.js";
import { nextIds } from "./broker-ids.js";
import { brokerList } from "./broker-list.js";
import { clusterOf } from "./cluster.js";
import { brokerLoad, capacityFile, partitionLoad } from "./cruise-control.js";
import { COMMANDS, checkName, KafkaDumps, NOUNS } from "./dumps.js";
import { logDirs } from "./log-dirs.js";
import { offsetListing } from "./offsets.js";
import { checkPlan, writePlan } from "./plan.js";
import { UNPLACED_FILE } from "./steps.js";
import { topicListing } from "./topics.js";

const READERS = [topicListing, logDirs, offsetListing, brokerList, assignment, partitionLoad, brokerLoad, capacityFile];

export const kafka: Format = {
  title: "Kafka",
  nouns: NOUNS,
  takes: ["interval"],
  collect: [
    "BOOTSTRAP=localhost:9092",
    ...[COMMANDS.topics, COMMANDS.logDirs, COMMANDS.brokers, ...COMMANDS.offsets],
    "poolwright import kafka topics.txt log-dirs.txt brokers.txt offsets-before.txt offsets-after.txt --interval 300 --out cluster",
    "",
    "# If Cruise Control runs at $CRUISE_CONTROL, these two add the reads and the disks' capacities:",
    ...[COMMANDS.partitionLoad, COMMANDS.load].map((command) => `# ${command}`),
  ].join("\n"),
  async read(files, { interval }, findings) {
    const dumps = new KafkaDumps();
    await readDumps(files, READERS, dumps, findings);
    return clusterOf(dumps, interval, findings);
  },
  newNames: nextIds,
  checkName,
  isPlanFile: (name) => WAVE_FILES.test(name) || name === UNPLACED_FILE,
  checkPlan,
  writePlan,
};
