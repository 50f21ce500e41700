// `servers: [all]`, for a job that any server can run, as behind a load balancer.
import { LimitError } from "../../src/errors.js";
import { range } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import type { PoolScenario } from "./schema.js";
import { ServerList } from "./servers.js";

const ALL = "all";

/** Lists the servers in its place. While their count is a range, the job is to be on all that are chosen. */
export function spellOutAll(scenario: PoolScenario): PoolScenario {
  const { servers, jobs = [], candidates = [] } = scenario;
  const isOnAll = (job: (typeof jobs)[number]): boolean => job.servers?.length === 1 && job.servers[0] === ALL;
  if (servers === undefined || !jobs.some(isOnAll)) return scenario;
  const kinds = typeof servers === "number" ? [] : servers;
  // The word is then a name, or would stand for other servers in some candidate.
  if (kinds.some(({ name }) => name === ALL) || candidates.some((one) => "servers" in one)) return scenario;
  if (kinds.some(({ count }) => typeof count === "object")) {
    const open = ({ servers: _, ...job }: (typeof jobs)[number]): typeof job => ({ replicas: ALL, ...job });
    return { ...scenario, jobs: jobs.map((job) => (isOnAll(job) ? open(job) : job)) };
  }
  const list = new ServerList(servers);
  const pairs = list.count * jobs.filter(isOnAll).length;
  if (pairs > INPUT_LIMITS.assignments) {
    const mend = `Have at most ${formatCount(INPUT_LIMITS.assignments)}, by merging jobs that are alike.`;
    throw new LimitError(`The jobs on "all" servers have ${formatCount(pairs)} copies.`, mend, ["jobs"]);
  }
  const names = range(list.count).map((k) => list.name(k));
  return { ...scenario, jobs: jobs.map((job) => (isOnAll(job) ? { ...job, servers: [...names] } : job)) };
}
