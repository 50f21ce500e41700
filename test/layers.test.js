import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { groupBy } from "../src/numeric/arrays.ts";
import { ROOT } from "./support/command.js";

const LAYERS = ["src", "optimizers", "scenarios", "reports", "cli"];

const sources = LAYERS.flatMap((layer) =>
  readdirSync(join(ROOT, layer), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ layer, file: join(layer, name), text: readFileSync(join(ROOT, layer, name), "utf8") })),
);

const imports = sources.flatMap(({ layer, file, text }) =>
  [...text.matchAll(/(?:^(?:import|export|\}) (?:.* )?from |\bimport\()"([^"]+)"/gm)].map(([, target]) => ({
    layer,
    file,
    target,
  })),
);

const local = imports
  .filter(({ target }) => target.startsWith("."))
  .map((one) => ({ ...one, target: relative(".", join(dirname(one.file), one.target)).replace(/\.js$/, ".ts") }));

test("each layer imports only from those above it", () => {
  const against = local.filter(({ layer, target }) => {
    const rank = LAYERS.indexOf(target.split(sep)[0]);
    return rank < 0 || rank > LAYERS.indexOf(layer);
  });
  expect(local.length).toBeGreaterThan(100);
  expect(against).toEqual([]);
});

test("no file imports itself by way of others, even for types", () => {
  const edges = groupBy(local, ({ file }) => file);
  const [done, circles] = [new Set(), []];
  const walk = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (done.has(file)) return;
    done.add(file);
    for (const { target } of edges.get(file) ?? []) walk(target, [...path, file]);
  };
  for (const { file } of sources) walk(file, []);
  expect(circles).toEqual([]);
});

test("the evaluation layer uses no Node module", () => {
  expect(imports.filter(({ layer, target }) => layer === "src" && target.startsWith("node:"))).toEqual([]);
});
