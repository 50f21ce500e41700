// Whether a cluster's jobs can be held to `spread: even`, which is one copy a zone while there are zones enough.
import { groupBy, largest, smallest, sum } from "../../src/numeric/arrays.js";
import { plural } from "../../src/text.js";
import type { JobEntry, ServerEntry } from "../pool/schema.js";
import { type Findings, few } from "./findings.js";
import type { Format, Rules } from "./format.js";

export class Zones {
  private readonly byName: Map<string, ServerEntry>;
  private readonly open: readonly ServerEntry[];
  private readonly names: readonly (string | undefined)[];
  private readonly reaches = new Map<readonly string[] | undefined, number>();

  constructor(private readonly servers: readonly ServerEntry[]) {
    this.byName = new Map(servers.map((server) => [server.name, server]));
    this.open = servers.filter(({ down, drain }) => !down && !drain);
    this.names = [...new Set(this.open.map(({ zone }) => zone))];
  }

  isEven(list: readonly string[]): boolean {
    const counts = this.names.map((zone) => list.filter((name) => this.byName.get(name)?.zone === zone).length);
    return largest(counts) - smallest(counts) <= 1;
  }

  /** Whether it is the spread that a job cannot keep. One with too few servers fails with or without it. */
  private hinders({ servers = [], allowed, pinned }: JobEntry): boolean {
    if (pinned) return !servers.some((name) => this.byName.get(name)?.down) && !this.isEven(servers);
    if (!this.reaches.has(allowed)) {
      const usable = this.open.filter(({ name }) => allowed?.includes(name) ?? true);
      const byZone = groupBy(usable, ({ zone }) => zone);
      const sizes = this.names.map((zone) => byZone.get(zone)?.length ?? 0);
      const reach = sum(sizes.map((size) => Math.min(size, smallest(sizes) + 1)));
      this.reaches.set(allowed, reach < usable.length ? reach : Number.POSITIVE_INFINITY);
    }
    return servers.length > (this.reaches.get(allowed) ?? 0);
  }

  /** `remedy` says how to learn the zones. */
  rule(jobs: readonly JobEntry[], nouns: Format["nouns"], remedy: readonly string[], findings: Findings): Rules {
    const { server, job, zone } = nouns;
    const alive = this.servers.filter(({ down }) => !down);
    const bare = alive.filter((one) => one.zone === undefined).map(({ name }) => name);
    const risk = `so a plan may put all copies of a ${job} in one ${zone}`;
    if (bare.length === alive.length) findings.assume(`No ${server} has a ${zone}, ${risk}.`, ...remedy);
    else if (bare.length > 0) findings.doubt(`The ${zone} of ${few(bare)} is not known, ${risk}.`, ...remedy);
    if (bare.length > 0) return {};
    const emptied = new Set(alive.flatMap((one) => (this.names.includes(one.zone) ? [] : String(one.zone))));
    if (emptied.size > 0)
      findings.warn(
        `Every ${server} of ${few(emptied)} is drained, so copies are spread over the other ${zone}s alone.`,
      );
    if (this.names.length < 2) return {};
    const hindered = jobs.filter((one) => this.hinders(one)).map(({ name }) => name);
    if (hindered.length > 0) {
      findings.doubt(
        `The copies of ${few(hindered)} cannot be even over the ${zone}s. That rule is left out, ${risk}.`,
        `To keep it, add a ${server} where one lacks, or wait for moves to end, and import again.`,
      );
      return {};
    }
    const uneven = jobs.filter(
      ({ servers = [] }) => !servers.some((name) => this.byName.get(name)?.down) && !this.isEven(servers),
    );
    if (uneven.length > 0)
      findings.warn(
        `${plural(uneven.length, job)} (${few(uneven.map(({ name }) => name))}) must move to be even over the ${zone}s. To spare those moves, remove "spread" from the scenario.`,
      );
    return { spread: "even" };
  }
}
