import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeOverPlan } from "../../cli/earlier-plan.ts";
import { poolwright, scratch } from "../support/command.js";
import { catShards, reroute, unordered } from "./search-cluster.js";

const read = (...path) => readFileSync(join(...path), "utf8");

describe("poolwright import", () => {
  it("with no files prints the commands that make them", () => {
    const { status, stdout } = poolwright(scratch(), "import");
    expect(status).toBe(0);
    expect(stdout).toMatch(/kafka-topics\.sh.*_cat\/shards.*dump_expert_distribution_record/s);
  });

  it("writes nothing from a bad dump", () => {
    const folder = scratch({ "topics.txt": "Topic: a\tPartition: 0\tLeader: 1\tRepl" });
    const { status, stderr } = poolwright(folder, "import", "kafka", "topics.txt", "--out", "cluster");
    expect([status, existsSync(join(folder, "cluster"))]).toEqual([2, false]);
    expect(stderr).toMatch(/topics\.txt, line 1/);
  });

  it("keeps names as data, from the dump to the plan and its report", () => {
    const nodes = ["$(touch x) `id`", 'it\'s; "so", too', "a|b\n```sh\n<img src=x>", "007"];
    const indices = ["=1+1", "[a](b)", "'; echo '", "null", "-rf", "é&ü"];
    const lists = Object.fromEntries(indices.map((index) => [`${index}/0`, [nodes[0]]]));
    for (const [k, node] of nodes.entries()) lists[`idle/${k}`] = [node];
    const rows = Object.entries(lists).map(([name, [node]]) => {
      const [index, shard] = name.split("/");
      return { ...catShards(`${index}|${shard}|p|STARTED|5`)[0], node };
    });
    const folder = scratch({ "shards.json": rows });
    const imported = poolwright(folder, "import", "opensearch", "shards.json", "--load", "0.2", "--out", "cluster");
    expect(imported.stdout).toMatch(/shards\.json +10 copies of 10 shards.*Assumed/s);
    const args = ["cluster/scenario.yaml", "--set", "optimize.effort=0.01", "--threads", "1", "--out", "plan"];
    expect(poolwright(folder, "optimize", ...args).status).toBe(0);

    const { design, apply } = JSON.parse(read(folder, "plan/result.json"));
    const waves = apply.files
      .filter((file) => file.includes("wave"))
      .map((file) => JSON.parse(read(folder, "plan", file)));
    expect(waves.length).toBeGreaterThan(0);
    const designed = Object.fromEntries(design.placement.map(({ job, servers }) => [job, servers]));
    expect(unordered(waves.reduce((now, wave) => reroute(now, wave), lists))).toEqual(designed);
    const report = read(folder, "plan/report.md");
    const blocks = report.match(/^```sh\n.*?^```$/gms);
    // Each step has one block, and "Reproduce" the last.
    expect(blocks).toHaveLength(apply.steps.length + 1);
    expect(blocks.join()).not.toMatch(/touch|echo|img|it's/);
    expect(report).not.toMatch(/(?<!\\)<img|(?<!\\)\[a\]\(b\)/);
  });
});

describe("a folder that holds an earlier plan", () => {
  const plan = (content, ...names) => names.map((name) => ({ file: `apply/${name}.json`, content }));
  const LONG = plan("old", "wave-001", "rollback-001", "wave-002", "rollback-002");
  const write = (folder, files) => {
    const warnings = [];
    writeOverPlan(folder, files, [], (message) => warnings.push(message));
    return warnings.join();
  };
  const listed = (folder, name) => readdirSync(join(folder, name)).sort();

  it("keeps none of its waves under apply/, and loses no file", () => {
    const folder = scratch();
    write(folder, LONG);
    writeFileSync(join(folder, "apply/notes.txt"), "mine");
    expect(write(folder, plan("new", "wave-001", "rollback-001"))).toMatch(/Moved an earlier plan's 4 files/);
    expect(listed(folder, "apply")).toEqual(["notes.txt", "rollback-001.json", "wave-001.json"]);
    expect([read(folder, "apply/wave-001.json"), read(folder, "earlier-plans/1/wave-001.json")]).toEqual([
      "new",
      "old",
    ]);
    write(folder, [{ file: "report.md", content: "No move is worth making." }]);
    expect([listed(folder, "apply"), listed(folder, "earlier-plans")]).toEqual([["notes.txt"], ["1", "2"]]);
  });

  it("is left alone by the same plan", () => {
    const folder = scratch();
    expect([write(folder, LONG), write(folder, LONG), listed(folder, ".")]).toEqual(["", "", ["apply"]]);
  });

  it("keeps it if the new one cannot be written", () => {
    const folder = scratch();
    write(folder, LONG);
    mkdirSync(join(folder, "report.md"));
    expect(() => write(folder, [{ file: "report.md", content: "" }])).toThrow(/in the way/);
    expect(listed(folder, "apply")).toHaveLength(4);
  });
});
