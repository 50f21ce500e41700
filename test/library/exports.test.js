// What the declarations of the two entry points export and say, read with the compiler's own API.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SyntaxKind } from "typescript/ast";
import { API, ModuleKind, SymbolFlags } from "typescript/sync";
import { afterAll, describe, expect, it } from "vitest";
import { linkedProject, ROOT } from "../support/command.js";

const api = new API({ cwd: ROOT });
const entryFile = (entry) => join(ROOT, "dist", `${entry}.d.ts`);
const compilerOptions = { strict: true, module: ModuleKind.NodeNext, types: [] };
const [{ checker, program }] = api
  .createSnapshot({ createPrograms: [{ rootFiles: [entryFile("index")], compilerOptions }] })
  .getProjects();
afterAll(() => api.close());

const resolved = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(file));
const entryExports = (entry) => exportsOf(program.getSourceFile(entryFile(entry)));
const declarationsOf = (symbol) => symbol.declarations.map((handle) => handle.resolve());
const values = Object.keys(await import("../../dist/index.js"));
const isLive = ({ name }, symbol) => values.includes(name) || symbol.flags & SymbolFlags.Type;

/** The package's types that a declaration names. */
function mentionedBy(node, found = []) {
  const isReference = node.kind === SyntaxKind.TypeReference || node.kind === SyntaxKind.ExpressionWithTypeArguments;
  const name = isReference ? (node.typeName ?? node.expression) : node.kind === SyntaxKind.ImportType && node.qualifier;
  if (name) {
    const symbol = resolved(checker.getSymbolAtLocation(name));
    const isOurs = symbol.declarations[0].path.toLowerCase().startsWith(join(ROOT, "dist").toLowerCase());
    if (isOurs && !(symbol.flags & SymbolFlags.TypeParameter)) found.push(symbol);
  }
  node.forEachChild((child) => void mentionedBy(child, found));
  return found;
}

describe("the package", () => {
  it("still exports every name of release 0.1.0", () => {
    const released = readFileSync(join(ROOT, "test/fixtures/0.1.0/exports.txt"), "utf8").trim().split("\n");
    expect(entryExports("index").map(({ name }) => name)).toEqual(expect.arrayContaining(released));
  });

  it.each(["index", "core"])("exports from %s every type that its signatures and their fields mention", (entry) => {
    const exported = entryExports(entry).filter((one) => isLive(one, resolved(one)));
    const known = new Set(exported.map(resolved));
    const [reached, missing] = [new Set(known), new Set()];
    for (const owner of reached) {
      for (const symbol of declarationsOf(owner).flatMap((node) => mentionedBy(node))) {
        // A type's shorthand that is private to its file needs no name outside, but what it mentions does.
        const file = declarationsOf(symbol)[0].getSourceFile();
        const isShorthand = !(owner.flags & SymbolFlags.Function) && !exportsOf(file).includes(symbol);
        if (!known.has(symbol) && !isShorthand) missing.add(`${symbol.name} of ${file.fileName.slice(ROOT.length)}`);
        reached.add(symbol);
      }
    }
    expect(reached.size).toBeGreaterThan(known.size);
    expect([...missing]).toEqual([]);
  });
});

describe("the comment of each public function", () => {
  const functions = entryExports("index")
    .map((one) => ({ name: one.name, symbol: resolved(one) }))
    .filter(({ name, symbol }) => values.includes(name) && symbol.flags & SymbolFlags.Function)
    .map(({ name, symbol }) => {
      const tags = symbol.getJsDocTags(checker);
      const texts = (tag) => tags.filter((one) => one.name === tag).map(({ text }) => text);
      const parameters = declarationsOf(symbol)[0].parameters.length;
      return { name, parameters, described: texts("param").length, example: texts("example")[0] };
    });

  it("has its parameters, and an example that calls it", () => {
    const lacking = functions.filter(
      (one) => one.described !== one.parameters || !one.example?.includes(`${one.name}(`),
    );
    expect(functions.length).toBeGreaterThan(30);
    expect(lacking.map(({ name }) => name)).toEqual([]);
  });

  it("has an example that compiles and runs", () => {
    const blocks = functions.map(({ example = "" }) => `{\n${example}\n}`);
    const cwd = linkedProject({
      "examples.mts": [`import { ${values} } from "poolwright";`, ...blocks].join("\n"),
      "pool.yaml": readFileSync(join(ROOT, "scenarios/examples/pool.yaml")),
      "topics.txt": readFileSync(join(ROOT, "scenarios/examples/kafka/topics.txt")),
    });
    const flags = "--strict --skipLibCheck --module nodenext --target es2022 examples.mts".split(" ");
    const compiled = spawnSync(join(ROOT, "node_modules/.bin/tsc"), flags, { cwd, encoding: "utf8" });
    expect([compiled.status, compiled.stdout]).toEqual([0, ""]);
    const { status, stdout, stderr } = spawnSync(process.execPath, ["examples.mjs"], { cwd, encoding: "utf8" });
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).not.toMatch(/\b(?:NaN|undefined)\b/);
  });
});
