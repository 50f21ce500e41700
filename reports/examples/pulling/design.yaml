version: 1
model: pulling
name: Five workers on a striped write
timeUnit: s
servers: 5
strategy:
  kind: bimodal
  slow: 0.351250015235983
  fast: 1
optimize:
  objective: ratio
  exponent: 2
