import type { ApplyStep } from "../format.js";
import { APPLY_FOLDER, inTurn, type Waves } from "../waves.js";

export const UNPLACED_FILE = "unplaced.json";

const REASSIGN = 'kafka-reassign-partitions.sh --bootstrap-server "$BOOTSTRAP"';
const ELECT =
  'kafka-leader-election.sh --bootstrap-server "$BOOTSTRAP" --election-type preferred --all-topic-partitions';
const WAVE = `${APPLY_FOLDER}/wave-$WAVE.json`;

function run(file: string): string {
  const withFile = `${REASSIGN} --reassignment-json-file "${file}"`;
  return [`${withFile} --execute --throttle "$THROTTLE"`, `${withFile} --verify`, ELECT].join("\n");
}

export function stepsFor(waves: Waves, hasUnplaced: boolean): ApplyStep[] {
  const hasWaves = waves.numbers.length > 0;
  const steps: (ApplyStep | false)[] = [
    {
      title: "Prepare",
      text: "See that no other reassignment is running. The throttle is in bytes a second for each broker, and must be above the rate at which the moving partitions are written, or a wave never ends.",
      commands: ["BOOTSTRAP=localhost:9092", "THROTTLE=50000000", `${REASSIGN} --list`].join("\n"),
    },
    {
      title: "Stop any balancer",
      text: "Kafka itself never moves a replica. Leave `auto.leader.rebalance.enable=true`, which keeps each first replica the leader. If Cruise Control heals the cluster, stop it from moving replicas back with this command, and with `self.healing.goal.violation.enabled=false` in its properties.",
      commands: 'curl -fsS -X POST "$CRUISE_CONTROL/kafkacruisecontrol/admin?disable_self_healing_for=goal_violation"',
    },
    hasWaves && {
      title: "Run each wave",
      text: `Repeat \`--verify\` until no move is in progress: only then does it remove the throttle. The election then hands each partition to its new first replica. ${inTurn(waves)}`,
      commands: `WAVE=${waves.numbers[0]}\n${run(WAVE)}`,
    },
    hasUnplaced && {
      title: "Place the rest",
      text: "Create any topic that does not exist yet, and save the current assignment that `--execute` prints: it is the only way back.",
      commands: run(`${APPLY_FOLDER}/${UNPLACED_FILE}`),
    },
    {
      title: "Check",
      text: "The first command should print nothing. In the second, each partition's `Replicas` should be its servers in `placement.csv`, and its `Leader` the first of them.",
      commands: ["--describe --under-replicated-partitions", "--describe"]
        .map((flags) => `kafka-topics.sh --bootstrap-server "$BOOTSTRAP" ${flags}`)
        .join("\n"),
    },
    hasWaves && {
      title: "To undo",
      text: "The first command stops a wave that is still running, and removes its throttle. Then run the rollback of each wave that was started, from the last to the first and in the same way. To let Cruise Control heal again, repeat its command with `enable_self_healing_for`.",
      commands: `${REASSIGN} --reassignment-json-file "${WAVE}" --cancel\n${run(`${APPLY_FOLDER}/rollback-$WAVE.json`)}`,
    },
  ];
  return steps.filter((step) => step !== false);
}
