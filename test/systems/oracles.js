// Textbook formulas, by factorials and bisection, which share nothing with the evaluators.
const total = (values) => values.reduce((a, b) => a + b, 0);
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

export function erlangC(workers, load) {
  const offered = workers * load;
  const queueing = offered ** workers / factorial(workers) / (1 - load);
  return queueing / (queueing + total(Array.from({ length: workers }, (_, n) => offered ** n / factorial(n))));
}

/** A fixed split with exponential sizes: of one mean, or of any means on single workers, where it has no percentiles. */
export function splitOracle({ policy, servers, jobs }) {
  const shareOf = (job, name) =>
    policy === "primary" ? Number(job.servers[0] === name) : Number(job.servers.includes(name)) / job.servers.length;
  const queues = servers.map(({ name, workers = 1, rate = workers }) => {
    const arrivals = jobs.map(
      (job) => job.rate * shareOf(job, name) + (job.servers.includes(name) ? (job.writeRate ?? 0) : 0),
    );
    const [traffic, squares] = [1, 2].map((power) => total(jobs.map(({ work = 1 }, j) => arrivals[j] * work ** power)));
    const chance = erlangC(workers, traffic / rate);
    return {
      name,
      workers,
      rate,
      traffic,
      chance,
      wait: traffic > 0 ? (chance * squares) / traffic / (rate - traffic) : 0,
    };
  });
  const timeAt = ({ wait, workers, rate }, { work = 1 }) => wait + (work * workers) / rate;
  const reads = jobs.map((job) => total(queues.map((queue) => shareOf(job, queue.name) * timeAt(queue, job))));
  const writes = jobs.map((job) =>
    total(queues.map((queue) => (job.servers.includes(queue.name) ? timeAt(queue, job) : 0))),
  );
  const present = jobs.map(({ rate, writeRate = 0 }, j) => rate * reads[j] + writeRate * writes[j]);
  const arrivals = jobs.map(({ rate, writeRate = 0 }) => rate + writeRate);
  const tailAt = ({ workers, rate, traffic, chance }, work, t) => {
    const [a, b] = [
      rate / workers / work,
      ((rate - traffic) / work) * (1 + 1e-9 * Number(Math.abs(rate / workers - rate + traffic) < 1e-12)),
    ];
    return (1 - chance) * Math.exp(-a * t) + (chance * (b * Math.exp(-a * t) - a * Math.exp(-b * t))) / (b - a);
  };
  const percentile = (level, among = jobs) => {
    const tail = (t) =>
      total(
        among.flatMap((job) =>
          queues.map(
            (queue) =>
              shareOf(job, queue.name) && job.rate * shareOf(job, queue.name) * tailAt(queue, job.work ?? 1, t),
          ),
        ),
      );
    let [low, high] = [0, 1e7];
    for (let step = 0; step < 70; step++) {
      if (tail((low + high) / 2) > (1 - level / 100) * total(among.map(({ rate }) => rate))) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return low;
  };
  return {
    ...{
      reads,
      writes,
      percentile,
      mean: total(present) / total(arrivals),
      times: present.map((each, j) => each / arrivals[j]),
    },
    load: Math.max(...queues.map(({ traffic, rate }) => traffic / rate)),
  };
}

/** The time at which a falling tail leaves 100 − `level` per cent. */
export function quantile(tail, level) {
  let [low, high] = [0, 1e3];
  for (let step = 0; step < 50; step++) {
    if (tail((low + high) / 2) > 1 - level / 100) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

/** One worker of rate 1 with two exponential jobs: the tail of the first one's response time, by partial fractions. */
export function twoSizeTail(first, second) {
  const [a, b] = [1 / first.work, 1 / second.work];
  const idle = 1 - first.rate / a - second.rate / b;
  const [linear, constant] = [a + b - first.rate - second.rate, a * b * idle];
  const roots = [-1, 1].map((side) => (linear + side * Math.sqrt(linear ** 2 - 4 * constant)) / 2);
  return (t) => total(roots.map((r, i) => ((idle * a * (b - r)) / (roots[1 - i] - r) / r) * Math.exp(-r * t)));
}

const RANKS = {
  "join-shortest-queue": (held) => held,
  "weighted-shortest-queue": (held, { rate }) => (held + 1) / rate,
  "join-idle-queue": (held, { workers }) => Number(held >= workers),
};

/** The chain of the queue lengths of two dispatched servers, for unit exponential sizes and writes to one copy. */
export function dispatchOracle({ policy, servers, jobs }, most = 40) {
  const states = Array.from({ length: most ** 2 }, (_, s) => [s % most, Math.floor(s / most)]);
  const choices = (state, job) => {
    const own = job.servers.map((name) => servers.findIndex((server) => server.name === name));
    const ranks = own.map((k) => RANKS[policy](state[k], servers[k]));
    return own.filter((_, i) => ranks[i] === Math.min(...ranks));
  };
  const [inflows, outflows] = [states.map(() => []), states.map(() => 0)];
  for (const [s, state] of states.entries()) {
    const move = (k, by, rate) => {
      if (state[k] + by < 0 || state[k] + by >= most) return;
      inflows[s + by * most ** k].push([s, rate]);
      outflows[s] += rate;
    };
    for (const [k, { rate, workers }] of servers.entries()) move(k, -1, (rate * Math.min(state[k], workers)) / workers);
    for (const job of jobs) {
      const best = choices(state, job);
      for (const k of best) move(k, 1, (job.rate + (job.writeRate ?? 0)) / best.length);
    }
  }
  const weights = states.map(([a, b]) => 0.5 ** (a + b));
  for (let sweep = 0; sweep < 600; sweep++) {
    for (let s = 0; s < states.length; s++) {
      let flow = 0;
      for (const [from, rate] of inflows[s]) flow += weights[from] * rate;
      weights[s] = flow / outflows[s];
    }
  }
  const mass = total(weights);
  /** The mean, over reads, of a function of the server joined and the services that must end before one starts. */
  const overReads = (among, of) =>
    total(
      among.flatMap((job) =>
        states.flatMap((state, s) =>
          choices(state, job).map(
            (k, _, best) =>
              (job.rate * weights[s] * of(servers[k], Math.max(0, state[k] + 1 - servers[k].workers))) / best.length,
          ),
        ),
      ),
    ) /
    mass /
    total(among.map(({ rate }) => rate));
  const erlangTail = (stages, x) => {
    let [term, tail] = [Math.exp(-x), 0];
    for (let n = 0; n < stages; n++) [tail, term] = [tail + term, (term * x) / (n + 1)];
    return tail;
  };
  // A service of one worker is a geometric number of stages at the rate of the whole server.
  const responseTail = (t) => (server, stages) => {
    let [term, tail] = [Math.exp(-server.rate * t), 0];
    for (let n = 0; n < 150; n++) {
      tail += term * (1 - 1 / server.workers) ** Math.max(0, n - stages);
      term *= (server.rate * t) / (n + 1);
    }
    return tail;
  };
  return {
    readTime: (among = jobs) => overReads(among, ({ rate, workers }, stages) => (stages + workers) / rate),
    tail: (t, among = jobs) => overReads(among, responseTail(t)),
    waitTail: (t) => overReads(jobs, ({ rate }, stages) => erlangTail(stages, rate * t)),
    count: (q) => total(states.map(([a, b], s) => (a + b === q ? weights[s] : 0))) / mass,
  };
}
