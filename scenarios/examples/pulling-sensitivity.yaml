# yaml-language-server: $schema=../scenario.schema.json
# How far do a pulling strategy's throughput and imbalance move when job sizes are not exponential?
# Run: poolwright simulate pulling-sensitivity.yaml
#
# The study in section 6 of Marin and Rossi, "Fair workload distribution for multi-server systems with
# pulling strategies": two strategies under five laws. For a longer ring, add --set servers=20.
model: pulling
name: Two pulling strategies under five laws of job sizes
servers: 5
strategy: { kind: bimodal, slow: 0.8, fast: 1 }
candidates:
  - { name: bimodal S1, simulate: &S1 { service: { kind: lognormal, cv: 0.471 } } }
  - { name: bimodal S2, simulate: &S2 { service: { kind: erlang, stages: 2 } } }
  - { name: bimodal S3, simulate: &S3 { service: { kind: exponential } } }
  # The paper's branch rates for S4 give a cv of 1.03. This takes the cv that it states.
  - { name: bimodal S4, simulate: &S4 { service: { kind: hyperexponential, cv: 1.22 } } }
  # So heavy a tail needs far more jobs than the default million, and the report says so.
  - { name: bimodal S5, simulate: &S5 { service: { kind: lognormal, cv: 7.321 } } }
  - { name: proportional S1, strategy: &proportional { kind: proportional, rate: 1 }, simulate: *S1 }
  - { name: proportional S2, strategy: *proportional, simulate: *S2 }
  - { name: proportional S3, strategy: *proportional, simulate: *S3 }
  - { name: proportional S4, strategy: *proportional, simulate: *S4 }
  - { name: proportional S5, strategy: *proportional, simulate: *S5 }
