export type FigureKind = "number" | "money" | "rate" | "time" | "size";
export type CellKind = FigureKind | "text" | "flag" | "servers" | "options" | "replicas";

export interface Column {
  readonly kind: CellKind;
  /** Other headers that mean the same, in lower case with no spaces or punctuation. */
  readonly synonyms: readonly string[];
  /** Synonyms that version 0.1 ignored. They yield to the others. */
  readonly later: readonly string[];
  readonly required?: boolean;
  /** Version 0.1 ignored the whole column. */
  readonly added?: boolean;
}

/** A key with a dot is a key inside another. */
export type Columns = Readonly<Record<string, Column>>;

function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

function column(kind: CellKind, synonyms = "", later = ""): Column {
  return { kind, synonyms: words(synonyms), later: words(later) };
}

function needed(kind: CellKind, synonyms: string, later = ""): Column {
  return { ...column(kind, synonyms, later), required: true };
}

function added(kind: CellKind, synonyms = ""): Column {
  return { ...column(kind, synonyms), added: true };
}

/** The columns of each list that may be a table. For text columns, earlier synonyms win. */
export const TABLES = {
  servers: {
    name: needed(
      "text",
      "server servername host hostname node nodename machine broker instance serverid nodeid id",
      "brokerid device gpu instancetype kind",
    ),
    count: column("number", "quantity qty"),
    "count.min": added("number", "mincount minservers mininstances minnodes"),
    "count.max": added("number", "maxcount maxservers maxinstances maxnodes"),
    cost: added("money", "price unitcost unitprice hourlycost hourlyprice costperhour priceperhour monthlycost"),
    rate: column("rate", "servicerate speed capacity throughput qps rps maxqps"),
    workers: added("number", "workercount numworkers threads workerthreads concurrency parallelism"),
    zone: column(
      "text",
      "availabilityzone az rack rackid failuredomain faultdomain datacenter datacentre dc region site",
    ),
    storage: column(
      "size",
      "disk disksize diskspace storagecapacity storagegb storagemb diskgb space",
      "disktotal totaldisk diskcapacity",
    ),
    reserved: added("size", "reservedstorage reservedspace reserveddisk diskreserved otherdata"),
    minCopies: added("number", "minshards minpartitions minreplicas"),
    maxCopies: added("number", "maxshards maxpartitions maxreplicas shardlimit totalshardspernode"),
    drain: column("flag", "drained draining decommission"),
    down: added("flag", "isdown offline dead"),
  },
  jobs: {
    name: needed(
      "text",
      "job jobname jobtype shard shardname shardid partition topic index expert function class type service key jobid id",
      "partitionid expertid topicname indexname endpoint handler",
    ),
    rate: needed(
      "rate",
      `qps rps tps arrivalrate requestrate requests requestspersecond requestss reqs reqsec requestssec requestspersec
      queriespersecond ops opss opssec calls tokens lambda`,
      "reads readrate readqps readrps readss readssec readspersec readspersecond readops searchrate queryrate rpm",
    ),
    work: column("time", "meanwork servicetime meanservicetime duration", "readwork readtime"),
    writeRate: added(
      "rate",
      "writes wps writeqps writerps writess writessec writespersec writespersecond writeops indexingrate producerate",
    ),
    writeWork: added("time", "writetime writeservicetime writeduration"),
    servers: column("servers", "server hosts host nodes node brokers placement currentservers", "broker nodename"),
    size: column("size", "sizegb sizemb datasize bytes gb mb storage", "store storesize disk disksize"),
    group: added("text", "groupname tenant"),
    layer: added("text", "layerid layeridx layerindex"),
    replicas: column("replicas", "copies replicacount replication replicationfactor rf"),
    "replicas.min": added("number"),
    "replicas.max": added("number"),
    allowed: column("servers", "allowedservers eligible"),
    pinned: column("flag", "pin fixed locked"),
    options: column("options"),
  },
  links: {
    name: needed("text", "link linkname id"),
    capacity: needed("number", "bandwidth rate speed mbps gbps"),
    parent: column("text", "parentlink uplink upstream"),
  },
  classes: {
    name: needed("text", "class classname user subscriber customer userid subscriberid id"),
    traffic: needed("number", "demand intensity trafficintensity offeredtraffic usage"),
    count: column("number", "users subscribers quantity qty"),
    link: column("text", "cabinet parent uplink"),
    access: column("number", "accessrate accessline accessspeed linerate speed"),
  },
  edges: {
    source: needed("text", "from src node1 server1 u a"),
    target: needed("text", "to dst dest destination node2 server2 v b"),
    weight: column("number", "share probability"),
    min: column("number", "minshare minweight"),
    max: column("number", "maxshare maxweight"),
  },
  sizes: {
    size: needed("number", "sizes work servicetime duration time latency value"),
    weight: column("number", "count frequency probability share"),
  },
} as const satisfies Record<string, Columns>;

export type TableName = keyof typeof TABLES;

export const RESOURCE: Column = added("size");

export function isFigureKind(kind: CellKind): kind is FigureKind {
  return kind === "number" || kind === "money" || kind === "rate" || kind === "time" || kind === "size";
}

export function requiredKeys(list: TableName): string[] {
  return Object.entries<Column>(TABLES[list]).flatMap(([key, { required }]) => (required ? [key] : []));
}
