import type { ApplyStep } from "../format.js";
import { APPLY_FOLDER, inTurn, type Waves } from "../waves.js";

export const UNPLACED_FILE = "unplaced.json";

const REASSIGN = 'kafka-reassign-partitions.sh --bootstrap-server "$BOOTSTRAP"';
const ELECT =
  'kafka-leader-election.sh --bootstrap-server "$BOOTSTRAP" --election-type preferred --all-topic-partitions';
const WAVE = `${APPLY_FOLDER}/wave-$WAVE.json`;

const withFile = (file: string): string => `${REASSIGN} --reassignment-json-file "${file}"`;

function run(file: string): string {
  return `${withFile(file)} --execute --throttle "$THROTTLE"\n${withFile(file)} --verify`;
}

export function stepsFor(waves: Waves, hasUnplaced: boolean): ApplyStep[] {
  const hasWaves = waves.numbers.length > 0;
  const steps: (ApplyStep | false)[] = [
    {
      title: "Prepare",
      text: "Start any broker that the plan adds. Set your own address and throttle, and see that `--list` shows no other reassignment. The throttle is in bytes a second for each broker, and must be above the rate at which the moving partitions are written, or a wave never ends.",
      commands: ["BOOTSTRAP=localhost:9092", "THROTTLE=50000000", `${REASSIGN} --list`].join("\n"),
    },
    {
      title: "Stop Cruise Control, if it runs",
      text: "These commands keep it from moving replicas back until it restarts; `self.healing.goal.violation.enabled=false` in its properties does so for good. Kafka itself never moves a replica, and its default `auto.leader.rebalance.enable=true` keeps each first replica the leader.",
      commands: [
        "CRUISE_CONTROL=http://localhost:9090",
        'curl -fsS -X POST "$CRUISE_CONTROL/kafkacruisecontrol/admin?disable_self_healing_for=goal_violation"',
      ].join("\n"),
    },
    hasWaves && {
      title: "Run a wave",
      text: "Repeat `--verify` until no move is in progress: only then does it remove the throttle.",
      commands: `WAVE=${waves.numbers[0]}\n${run(WAVE)}`,
    },
    hasWaves && {
      title: "Hand over the leadership",
      text: `Once the wave has ended, this makes each partition's first replica its leader. ${inTurn(waves)}`,
      commands: ELECT,
    },
    hasUnplaced && {
      title: "Place the rest",
      text: "Create any topic that does not exist yet, and save the current assignment that `--execute` prints: it is the only way back. Hold the election once `--verify` shows no move in progress.",
      commands: `${run(`${APPLY_FOLDER}/${UNPLACED_FILE}`)}\n${ELECT}`,
    },
    {
      title: "Check",
      text: "The first command should print nothing. In the second, each partition's `Replicas` should be its servers in `placement.csv`, and its `Leader` the first of them. A drained broker can then be shut down.",
      commands: ["--describe --under-replicated-partitions", "--describe"]
        .map((flags) => `kafka-topics.sh --bootstrap-server "$BOOTSTRAP" ${flags}`)
        .join("\n"),
    },
    hasWaves && {
      title: "To undo",
      text: "Set `WAVE` to the last wave that was started. The first command stops it if it is still running, and removes its throttle. Then run its rollback as you ran the wave, and each earlier one's in turn. To let Cruise Control heal again, repeat its command with `enable_self_healing_for`.",
      commands: [`${withFile(WAVE)} --cancel`, run(`${APPLY_FOLDER}/rollback-$WAVE.json`), ELECT].join("\n"),
    },
  ];
  return steps.filter((step) => step !== false);
}
