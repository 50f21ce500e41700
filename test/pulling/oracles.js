import { Matrix, solve } from "ml-matrix";

/** T, B and the leads' laws for three servers, from the balance equations of the chain cut at leads of ±reach. */
export function solveChain(rate, reach, speeds = [1, 1, 1]) {
  const states = [[0, 0, 0]];
  const index = new Map([["0,0,0", 0]]);
  const moves = [];
  for (const [from, leads] of states.entries()) {
    for (let k = 0; k < 3; k++) {
      const next = leads.map((lead, i) => lead + (i === k) - (i === (k + 2) % 3));
      if (rate(leads[k]) === 0 || next.some((lead) => Math.abs(lead) > reach)) continue;
      if (!index.has(`${next}`)) index.set(`${next}`, states.push(next) - 1);
      moves.push([from, index.get(`${next}`), speeds[k] * rate(leads[k])]);
    }
  }
  const balance = Matrix.zeros(states.length, states.length);
  for (const [from, to, flow] of moves) {
    balance.set(to, from, balance.get(to, from) + flow);
    balance.set(from, from, balance.get(from, from) - flow);
  }
  balance.setRow(0, Array(states.length).fill(1));
  const law = solve(balance, Matrix.columnVector(states.map((_, i) => Number(i === 0)))).getColumn(0);
  const mean = (of) => states.reduce((total, leads, i) => total + law[i] * of(leads), 0);
  return {
    throughput: mean(([a, b, c]) => speeds[0] * rate(a) + speeds[1] * rate(b) + speeds[2] * rate(c)),
    balance: mean((leads) => leads.reduce((total, lead) => total + Math.max(0, lead), 0)),
    chanceOf: (lead) => mean((leads) => leads.filter((own) => own === lead).length / 3),
    meanLeads: speeds.map((_, k) => mean((leads) => leads[k])),
  };
}

/** T and B from the product form, adding one server at a time in logarithms, for sums of leads within ±reach. */
export function sumProductForm(servers, rate, reach) {
  const logF = new Float64Array(2 * reach + 1);
  for (let n = 1; n <= reach; n++) {
    logF[reach + n] = logF[reach + n - 1] + Math.log(rate(n - 1));
    logF[reach - n] = logF[reach - n + 1] - Math.log(rate(-n));
  }
  let others = logF;
  for (let k = 2; k < servers; k++) {
    const before = others;
    others = logF.map((_, i) => logSum(logF.map((log, j) => log + (before[i - j + reach] ?? -Infinity))));
  }
  const joint = logF.map((log, i) => log + others[2 * reach - i]);
  const logTotal = logSum(joint);
  const mean = (of) => joint.reduce((total, log, i) => total + Math.exp(log - logTotal) * of(i - reach), 0);
  return { throughput: servers * mean(rate), balance: servers * mean((lead) => Math.max(0, lead)) };
}

/** T and B of a window on any speeds, by Buzen's recursion for the closed network of its free places. */
export function solveWindow(speeds, size) {
  const places = speeds.length * size;
  const slowest = Math.min(...speeds);
  const loads = speeds.map((speed) => slowest / speed);
  const sums = new Float64Array(places + 1);
  sums[0] = 1;
  for (const load of loads) for (let n = 1; n <= places; n++) sums[n] += load * sums[n - 1];
  let balance = 0;
  for (const load of loads)
    for (let j = 1; j <= size; j++) balance += 1 - (load ** j * sums[places - j]) / sums[places];
  return { throughput: (speeds.length * slowest * sums[places - 1]) / sums[places], balance };
}

/** T and B of the bimodal strategy with a fast rate of 1 on two servers, whose one lead is geometric on each side. */
export function solvePair([a, b], slow) {
  const [up, down] = [(slow * a) / b, (slow * b) / a];
  const [ahead, behind] = [up / (1 - up), down / (1 - down)];
  const total = 1 + ahead + behind;
  return {
    throughput: (2 * a * (slow * (1 + ahead) + behind)) / total,
    balance: (ahead / (1 - up) + behind / (1 - down)) / total,
  };
}

function logSum(logs) {
  const top = Math.max(...logs);
  return top === -Infinity ? top : top + Math.log(logs.reduce((total, log) => total + Math.exp(log - top), 0));
}
