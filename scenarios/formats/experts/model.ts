export const NOUNS = { server: "device", job: "expert", zone: "zone" };

/** The tokens of each expert, by layer. */
export interface Counts {
  readonly experts: number;
  readonly layers: Map<number, Float64Array>;
}

export const MOST_COUNT = 1e20;
/** A map has a row for every layer up to the last. */
export const MOST_LAYERS = 10_000;

export const CONVERT = `python -c 'import json, sys, torch; json.dump({"logical_count": torch.load(sys.argv[1], map_location="cpu")["logical_count"].tolist()}, sys.stdout)' "$RECORD" > counts.json`;

export const RECORD = [
  'curl -fsS -X POST "$SGLANG/start_expert_distribution_record"',
  "sleep 300",
  'curl -fsS -X POST "$SGLANG/dump_expert_distribution_record"',
];
