# yaml-language-server: $schema=../scenario.schema.json
# Uniform pairs against rings with ever more uneven weights, on four servers
# Run: poolwright compare four-server-rings.yaml
#
# Cardinaels, Borst and van Leeuwaarden, "Power-of-two Policies in Redundancy Systems: the Impact of Assignment
# Constraints", Figure 2. Its Table 1 gives the inverses of this report's α ratios.
model: pool
name: Rings of four servers
policy: cancel-on-complete
servers: 4
load: 0.8
include: { distribution: 25, alpha: 16 }
candidates:
  - { name: all four, topology: { shape: random, degree: 4 } }
  - { name: uniform pairs, topology: { shape: random, degree: 2 } }
  - { name: even ring, topology: { shape: ring, degree: 2 } }
  - { name: ring 0.7, topology: { shape: ring, degree: 2, epsilon: 0.7 } }
  - { name: ring 0.9, topology: { shape: ring, degree: 2, epsilon: 0.9 } }
  - { name: two pairs, topology: { shape: ring, degree: 2, epsilon: 1 } }
