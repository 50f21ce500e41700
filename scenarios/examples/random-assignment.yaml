# yaml-language-server: $schema=../scenario.schema.json
# Bounds for 2,000 job classes placed at random on 10,000 servers.
# Run: poolwright evaluate random-assignment.yaml
#
# This is Figure 8 of Bonald, Comte, Shah and de Veciana, "Poly-symmetry in processor-sharing systems".
model: polymatroid
name: 2,000 classes on 10,000 servers
load: 0.5
tolerance: 0.0001
classes: # traffic in proportion to the degree; `load` scales it
  - { name: degree 20, count: 1000, traffic: 1 }
  - { name: degree 40, count: 1000, traffic: 2 }
rank: { kind: random-assignment, servers: 10000, degrees: [20, 40] }
