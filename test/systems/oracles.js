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
