// A stand-in for a Kafka cluster: it prints dumps, and takes or refuses a reassignment as Kafka's tool does.
import { expect } from "vitest";

const split = (name) => /^(.*)-(\d+)$/.exec(name).slice(1);

/** `lists` has each partition's replicas, and `rows` replaces the text after "Partition: N". */
export function topics(lists, { dead = [], rows = {} } = {}) {
  const names = Object.keys(lists);
  const row = (name) => {
    const inSync = lists[name].filter((id) => !dead.includes(id));
    const usual = `Leader: ${inSync[0] ?? "none"}\tReplicas: ${lists[name]}\tIsr: ${inSync}\tElr: \tLastKnownElr: `;
    return `\tTopic: ${split(name)[0]}\tPartition: ${split(name)[1]}\t${rows[name] ?? usual}\n`;
  };
  return [...new Set(names.map((name) => split(name)[0]))]
    .map((topic) => {
      const own = names.filter((name) => split(name)[0] === topic);
      const counts = `PartitionCount: ${own.length}\tReplicationFactor: ${lists[own[0]].length}`;
      return `Topic: ${topic}\tTopicId: q3Vt\t${counts}\tConfigs: a.replicas=0:2,0:3\n${own.map(row).join("")}`;
    })
    .join("");
}

export const offsets = (byName) =>
  Object.entries(byName)
    .map(([name, offset]) => `${split(name).join(":")}:${offset}\n`)
    .join("");

export const brokers = (racks) =>
  Object.entries(racks)
    .map(([id, rack]) => `b${id}:9092 (id: ${id} rack: ${rack} isFenced: false) -> (\n\tProduce(0): 0 to 7\n)\n`)
    .join("");

/** `held` has each broker's copies, as [partition, size, isFuture]. */
export function logDirs(held, error = null) {
  const copy = ([partition, size, isFuture = false]) => ({ partition, size, offsetLag: 0, isFuture });
  const all = Object.entries(held).map(([id, copies]) => ({
    broker: Number(id),
    logDirs: [{ logDir: "/data", error, partitions: copies.map(copy) }],
  }));
  const banner = "Querying brokers for log directories information\nReceived log directory information from brokers 1";
  return `${banner}\n${JSON.stringify({ version: 1, brokers: all })}\n`;
}

/** The lists after a reassignment. `up` are the ids of the live brokers. */
export function reassign(lists, { version, partitions, ...others }, up) {
  expect([version, others]).toEqual([1, {}]);
  const names = partitions.map(({ topic, partition }) => `${topic}-${partition}`);
  expect(names.length).toBeGreaterThan(0);
  expect(new Set(names).size).toBe(names.length);
  const next = { ...lists };
  for (const [i, { partition, replicas }] of partitions.entries()) {
    expect([partition, ...replicas].every(Number.isInteger)).toBe(true);
    next[names[i]] = replicas.map(String);
    expect(up).toEqual(expect.arrayContaining(next[names[i]]));
    expect([replicas.length, new Set(replicas).size]).toEqual([lists[names[i]].length, replicas.length]);
    expect(next[names[i]]).not.toEqual(lists[names[i]]);
  }
  return next;
}
