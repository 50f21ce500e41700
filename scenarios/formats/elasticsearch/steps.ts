import type { ApplyStep } from "../format.js";
import { APPLY_FOLDER, inTurn, type Waves } from "../waves.js";

const JSON_BODY = "-H 'Content-Type: application/json'";

function rebalance(value: string): string {
  return `curl -sS -X PUT "$ES/_cluster/settings" ${JSON_BODY} -d '{"persistent":{"cluster.routing.rebalance.enable":${value}}}'`;
}

function reroute(query: string, name: string): string {
  return `curl -sS -X POST "$ES/_cluster/reroute?${query}" ${JSON_BODY} --data-binary "@${APPLY_FOLDER}/${name}-$WAVE.json"`;
}

const WAIT = 'curl -sS "$ES/_cluster/health?wait_for_no_relocating_shards=true&timeout=1h"';
const QUIET = "filter_path=acknowledged,error";

export function stepsFor(waves: Waves): ApplyStep[] {
  return [
    {
      title: "Stop the balancer",
      text: "Set your own address, and add any credentials to each command. The balancer may move shards back, so the plan lasts only while it stays off. A transient setting of the same name would override this one. Leave `cluster.routing.allocation.enable` alone: it also stops lost copies from being rebuilt. A node over the high watermark, or a filter, still pushes shards off.",
      commands: ["ES=http://localhost:9200", rebalance('"none"'), WAIT].join("\n"),
    },
    {
      title: "Try a wave",
      text: "This dry run moves nothing. Go on only if no decision is `NO`.",
      commands: [
        `WAVE=${waves.numbers[0]}`,
        reroute("dry_run&explain&pretty&filter_path=explanations,error", "wave"),
      ].join("\n"),
    },
    {
      title: "Run it",
      text: `Its moves all start at once, and one refusal fails them all. Only \`indices.recovery.max_bytes_per_sec\` limits their speed. The second command waits for them: repeat it while it says \`"timed_out":true\`. ${inTurn(waves)}`,
      commands: [reroute(QUIET, "wave"), WAIT].join("\n"),
    },
    {
      title: "Check",
      text: "Each shard should be `STARTED` on its servers in `placement.csv`. A primary that moved is still the primary.",
      commands: 'curl -sS "$ES/_cat/shards?v&h=index,shard,prirep,state,node&s=index,shard"',
    },
    {
      title: "To undo",
      text: "Set `WAVE` to the last wave that was started, and let it end. Then run its rollback, and each earlier one's in turn. A move back to a node over the low watermark, or against zone awareness, is refused.",
      commands: [reroute(QUIET, "rollback"), WAIT].join("\n"),
    },
    {
      title: "To hand back to the balancer",
      text: "It may then move any shard.",
      commands: rebalance("null"),
    },
  ];
}
