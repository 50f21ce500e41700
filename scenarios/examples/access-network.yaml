# yaml-language-server: $schema=../scenario.schema.json
# Two cabinets under one uplink: the least uplink that gives every subscriber 40 Mbit/s.
# Run: poolwright optimize access-network.yaml
model: network
name: Two cabinets under one uplink
links: # capacities, access rates and traffic are all in Mbit/s
  - { name: uplink, capacity: 500 }
  - { name: north, capacity: 300, parent: uplink }
  - { name: south, capacity: 400, parent: uplink }
classes: # traffic is one subscriber's mean in the busy hour
  - { name: north dsl, count: 60, link: north, access: 50, traffic: 3 }
  - { name: south dsl, count: 30, link: south, access: 50, traffic: 3 }
  - { name: south fibre, count: 20, link: south, access: 250, traffic: 8 }
optimize: { search: capacity, link: uplink, minThroughput: 40 }

# For "poolwright compare access-network.yaml":
candidates:
  - { name: today }
  - name: wider uplink
    links:
      - { name: uplink, capacity: 700 }
      - { name: north, capacity: 300, parent: uplink }
      - { name: south, capacity: 400, parent: uplink }
  - name: wider cabinets
    links:
      - { name: uplink, capacity: 500 }
      - { name: north, capacity: 400, parent: uplink }
      - { name: south, capacity: 500, parent: uplink }
