# yaml-language-server: $schema=../scenario.schema.json
# Under join-idle-queue, does a ring of four servers hold more jobs than a complete graph?
# Run: poolwright simulate idle-queue.yaml
#
# Figure 3b of Cardinaels, Borst and van Leeuwaarden, "Power-of-two Policies in Redundancy Systems: the
# Impact of Assignment Constraints". The gap is small: --set simulate.jobs=50000000 sharpens it.
model: pool
name: Join-idle-queue on a ring and on a complete graph
policy: join-idle-queue
servers: 4
include: { distribution: 20 }
candidates:
  - { name: ring at 0.4, load: 0.4, topology: { shape: ring, degree: 2 } }
  - { name: complete at 0.4, load: 0.4, topology: { shape: random, degree: 2 } }
  - { name: ring at 0.7, load: 0.7, topology: { shape: ring, degree: 2 } }
  - { name: complete at 0.7, load: 0.7, topology: { shape: random, degree: 2 } }
