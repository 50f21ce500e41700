# Made-up dumps of a Kafka cluster that grew from 3 brokers to 6, and left its old topics where they were.
poolwright import kafka topics.txt log-dirs.txt brokers.txt offsets-before.txt offsets-after.txt --interval 300 --load 0.5 --out cluster
poolwright optimize cluster/scenario.yaml --out plan
