# Made-up dumps of an Elasticsearch cluster whose nodes have as many shards each, but not as many searches.
poolwright import elasticsearch nodes.json settings.json shards-before.json shards-after.json --interval 300 --load 0.35 --out cluster
poolwright optimize cluster/scenario.yaml --out plan
