// A real HAProxy in front of small HTTP servers, all on the loopback address.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { smallest } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";

export const LOOPBACK = "127.0.0.1";

export interface RigPlan {
  readonly servers: readonly string[];
  readonly workers: number;
  readonly meanServiceMs: number;
  /** HAProxy's `balance` rule. */
  readonly balance: string;
  /** One backend each, reached by the path `/name`. */
  readonly jobs: readonly { readonly name: string; readonly servers: readonly string[] }[];
}

/** Debian puts it in a folder that only root has on its path. */
export function findHaproxy(): string | undefined {
  return ["haproxy", "/usr/sbin/haproxy"].find((command) => spawnSync(command, ["-v"]).status === 0);
}

/** Runs `work` on the proxy's port, and stops all that it started. */
export async function withRig<Value>(
  haproxy: string,
  plan: RigPlan,
  work: (port: number) => Promise<Value>,
): Promise<Value> {
  const servers = plan.servers.map((_, k) => workerServer(plan, new Random(1, k)));
  const ports = await Promise.all(servers.map(listen));
  const probe = createServer();
  const port = await listen(probe);
  await once(probe.close(), "close");
  const folder = mkdtempSync(join(tmpdir(), "poolwright-haproxy-"));
  writeFileSync(join(folder, "haproxy.cfg"), configuration(plan, port, ports));
  const proxy = spawn(haproxy, ["-db", "-f", join(folder, "haproxy.cfg")], { stdio: ["ignore", "ignore", "inherit"] });
  try {
    await listening(port);
    return await work(port);
  } finally {
    proxy.kill();
    for (const server of servers) server.close().closeAllConnections();
    rmSync(folder, { recursive: true });
  }
}

/** Each request holds a worker for an exponential time. A worker's next start is booked, so late timers do not add up. */
function workerServer({ workers, meanServiceMs }: RigPlan, random: Random): Server {
  const freeAt = new Float64Array(workers);
  return createServer({ keepAliveTimeout: 600_000 }, (_, response) => {
    const [now, worker] = [performance.now(), freeAt.indexOf(smallest(freeAt))];
    freeAt[worker] = Math.max(now, freeAt[worker]) + meanServiceMs * random.exponential();
    setTimeout(() => response.end("ok"), Math.round(freeAt[worker] - now));
  });
}

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, LOOPBACK), "listening");
  return (server.address() as AddressInfo).port;
}

async function listening(port: number): Promise<void> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const socket = connect(port, LOOPBACK);
    const isUp = await once(socket, "connect").then(Boolean, () => false);
    socket.destroy();
    if (isUp) return;
    await sleep(100);
  }
  throw new Error("HAProxy did not start within 10 s.");
}

/** `random` draws from a hash ring with points in proportion to the weights, so it is even only with large ones. */
function configuration({ servers, jobs, balance }: RigPlan, port: number, ports: readonly number[]): string {
  const backends = jobs.flatMap((job) => [
    `backend ${job.name}`,
    `  balance ${balance}`,
    ...job.servers.map((name) => `  server ${name} ${LOOPBACK}:${ports[servers.indexOf(name)]} weight 256`),
  ]);
  return [
    ...["global", "  nbthread 1", "  maxconn 400"],
    ...["defaults", "  mode http", "  http-reuse always"],
    ...["connect", "client", "server"].map((side) => `  timeout ${side} 600s`),
    ...["frontend front", `  bind ${LOOPBACK}:${port}`, "  use_backend %[path,field(2,/)]"],
    ...backends,
    "",
  ].join("\n");
}
