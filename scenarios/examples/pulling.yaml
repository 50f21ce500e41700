# yaml-language-server: $schema=../scenario.schema.json
# Five workers that must stay in step: how far should one slow down when it is ahead?
# Run: poolwright optimize pulling.yaml
model: pulling
name: Five workers on a striped write
timeUnit: s
servers: 5
strategy: { kind: bimodal, slow: 0.8, fast: 1 } # jobs a second when level or ahead, and when behind
optimize: { objective: ratio, exponent: 2 } # the most T²/B

# For "poolwright compare pulling.yaml":
candidates:
  - { name: today }
  - { name: slower when ahead, strategy: { kind: bimodal, slow: 0.35, fast: 1 } }
  - { name: proportional, strategy: { kind: proportional, rate: 1 } }
  - { name: window of 1, strategy: { kind: window, rate: 1, size: 1 } }
  - { name: window of 2, strategy: { kind: window, rate: 1, size: 2 } }
