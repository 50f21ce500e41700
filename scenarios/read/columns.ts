export type CellKind = "text" | "number" | "flag" | "servers" | "options";

export interface Column {
  readonly kind: CellKind;
  /** Other headers that mean the same, in lower case with no spaces or punctuation. */
  readonly synonyms: readonly string[];
  readonly required: boolean;
}

export type Columns = Readonly<Record<string, Column>>;

function column(kind: CellKind, synonyms = "", required = false): Column {
  return { kind, synonyms: synonyms.split(" ").filter(Boolean), required };
}

/** The columns of each list that may be a table. For text columns, earlier synonyms win. */
export const TABLES = {
  servers: {
    name: column(
      "text",
      "server servername host hostname node nodename machine broker instance serverid nodeid id",
      true,
    ),
    rate: column("number", "servicerate speed capacity throughput qps rps maxqps"),
    count: column("number", "quantity qty"),
    zone: column(
      "text",
      "availabilityzone az rack rackid failuredomain faultdomain datacenter datacentre dc region site",
    ),
    storage: column("number", "disk disksize diskspace storagecapacity storagegb storagemb diskgb space"),
    drain: column("flag", "drained draining decommission"),
  },
  jobs: {
    name: column(
      "text",
      "job jobname jobtype shard shardname shardid partition topic index expert function class type service key jobid id",
      true,
    ),
    rate: column(
      "number",
      "qps rps tps arrivalrate requestrate requests requestspersecond requestss reqs reqsec requestssec requestspersec queriespersecond ops opss opssec calls tokens lambda",
      true,
    ),
    work: column("number", "meanwork servicetime meanservicetime duration"),
    size: column("number", "sizegb sizemb datasize bytes gb mb storage"),
    servers: column("servers", "server hosts host nodes node brokers placement currentservers"),
    replicas: column("number", "copies replicacount replication replicationfactor rf"),
    allowed: column("servers", "allowedservers eligible"),
    pinned: column("flag", "pin fixed locked"),
    options: column("options"),
  },
  links: {
    name: column("text", "link linkname id", true),
    capacity: column("number", "bandwidth rate speed mbps gbps", true),
    parent: column("text", "parentlink uplink upstream"),
  },
  classes: {
    name: column("text", "class classname user subscriber customer userid subscriberid id", true),
    traffic: column("number", "demand intensity trafficintensity offeredtraffic usage", true),
    count: column("number", "users subscribers quantity qty"),
    link: column("text", "cabinet parent uplink"),
    access: column("number", "accessrate accessline accessspeed linerate speed"),
  },
  edges: {
    source: column("text", "from src node1 server1 u a", true),
    target: column("text", "to dst dest destination node2 server2 v b", true),
    weight: column("number", "share probability"),
    min: column("number", "minshare minweight"),
    max: column("number", "maxshare maxweight"),
  },
  sizes: {
    size: column("number", "sizes work servicetime duration time latency value", true),
    weight: column("number", "count frequency probability share"),
  },
} as const satisfies Record<string, Columns>;

export type TableName = keyof typeof TABLES;

/** A unit in brackets, as in "Rate (req/s)". */
export const UNIT = /[([][^()[\]]*[)\]]/g;

const BYTE_UNIT = /[([]\s*(?:[kmgtp]i?b|bytes)\s*[)\]]/i;

/** The key that a header stands for, with a rank that is 0 for the key's own name. */
export function matchHeader(header: string, columns: Columns): { key: string; rank: number } | undefined {
  const plain = header
    .slice(0, 200)
    .replace(UNIT, "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
  // A server's "capacity" is its speed, unless it is in bytes.
  if (plain === "capacity" && "storage" in columns && BYTE_UNIT.test(header)) return { key: "storage", rank: 1 };
  if (Object.hasOwn(columns, plain)) return { key: plain, rank: 0 };
  const key = Object.keys(columns).find((known) => columns[known].synonyms.includes(plain));
  return key === undefined ? undefined : { key, rank: 1 + columns[key].synonyms.indexOf(plain) };
}
