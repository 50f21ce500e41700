export const NONE = -1;

const INITIAL_SLOTS = 1024;

function doubled<List extends Int32Array | Float64Array>(list: List): List {
  const wider = new (list.constructor as new (length: number) => List)(2 * list.length);
  wider.set(list);
  return wider;
}

/** The jobs in the system. Slots are reused, so memory follows the backlog and not the length of the run. */
export class Jobs {
  /** The job's class, or its type in a random pool. */
  source = new Int32Array(INITIAL_SLOTS);
  arrival = new Float64Array(INITIAL_SLOTS);
  size = new Float64Array(INITIAL_SLOTS);
  /** The first of its copies, which `Queues.sibling` chains. In a free slot, the next free slot. */
  copy = new Int32Array(INITIAL_SLOTS);
  /** Where several servers work on the job, one whose timer runs for it. `NONE` while it waits. */
  timer = new Int32Array(INITIAL_SLOTS);
  /** For a write, how many copies it has been through. */
  visit = new Int32Array(INITIAL_SLOTS);
  count = 0;
  private used = 0;
  private free = NONE;

  open(source: number, arrival: number, size: number): number {
    let job = this.free;
    if (job === NONE) {
      job = this.used++;
      if (job === this.size.length) this.grow();
    } else this.free = this.copy[job];
    this.source[job] = source;
    this.arrival[job] = arrival;
    this.visit[job] = -1;
    this.moveOn(job, size);
    this.count++;
    return job;
  }

  /** Readies a job for its next visit, and returns that visit's number. */
  moveOn(job: number, size: number): number {
    this.size[job] = size;
    this.copy[job] = NONE;
    this.timer[job] = NONE;
    return ++this.visit[job];
  }

  close(job: number): void {
    this.copy[job] = this.free;
    this.free = job;
    this.count--;
  }

  private grow(): void {
    this.source = doubled(this.source);
    this.arrival = doubled(this.arrival);
    this.size = doubled(this.size);
    this.copy = doubled(this.copy);
    this.timer = doubled(this.timer);
    this.visit = doubled(this.visit);
  }
}

/**
 * Each server's line of copies, the one in service first. A line is a ring of two-way links, closed by the node whose
 * index is the server's, so that a copy leaves from any place in constant time.
 */
export class Queues {
  readonly length: Int32Array;
  job: Int32Array;
  server: Int32Array;
  /** The next copy of the same job. In a free node, the next free node. */
  sibling: Int32Array;
  private next: Int32Array;
  private previous: Int32Array;
  /** The most nodes ever in use. */
  used: number;
  private free = NONE;

  constructor(servers: number) {
    const nodes = servers + INITIAL_SLOTS;
    this.length = new Int32Array(servers);
    this.job = new Int32Array(nodes).fill(NONE);
    this.server = new Int32Array(nodes);
    this.sibling = new Int32Array(nodes);
    this.next = new Int32Array(nodes).map((_, node) => node);
    this.previous = this.next.slice();
    this.used = servers;
  }

  /** The job at the head of a server's line, or `NONE`. */
  head(server: number): number {
    return this.job[this.next[server]];
  }

  append(server: number, job: number, sibling: number): number {
    let copy = this.free;
    if (copy === NONE) {
      copy = this.used++;
      if (copy === this.job.length) this.grow();
    } else this.free = this.sibling[copy];
    this.job[copy] = job;
    this.server[copy] = server;
    this.sibling[copy] = sibling;
    this.length[server]++;
    this.link(copy, server);
    return copy;
  }

  /** Frees the node, so read its `sibling` first. */
  remove(copy: number): void {
    this.unlink(copy);
    this.length[this.server[copy]]--;
    this.sibling[copy] = this.free;
    this.free = copy;
  }

  sendToBack(copy: number): void {
    this.unlink(copy);
    this.link(copy, this.server[copy]);
  }

  private link(copy: number, server: number): void {
    const { next, previous } = this;
    const last = previous[server];
    next[last] = copy;
    previous[copy] = last;
    next[copy] = server;
    previous[server] = copy;
  }

  private unlink(copy: number): void {
    const { next, previous } = this;
    next[previous[copy]] = next[copy];
    previous[next[copy]] = previous[copy];
  }

  private grow(): void {
    this.job = doubled(this.job);
    this.server = doubled(this.server);
    this.sibling = doubled(this.sibling);
    this.next = doubled(this.next);
    this.previous = doubled(this.previous);
  }
}
