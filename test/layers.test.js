import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/command.js";

const LAYERS = ["src", "optimizers", "scenarios", "reports", "cli"];

const imports = LAYERS.flatMap((layer) =>
  readdirSync(join(ROOT, layer), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((name) => {
      const file = join(ROOT, layer, name);
      const found = readFileSync(file, "utf8").matchAll(
        /(?:^(?:import|export|\}) (?:.* )?from |\bimport\()"([^"]+)"/gm,
      );
      return [...found].map(([, target]) => ({ layer, file, target }));
    }),
);

test("each layer imports only from those above it", () => {
  const local = imports.filter(({ target }) => target.startsWith("."));
  const against = local.filter(({ layer, file, target }) => {
    const rank = LAYERS.indexOf(relative(ROOT, join(dirname(file), target)).split(sep)[0]);
    return rank < 0 || rank > LAYERS.indexOf(layer);
  });
  expect(local.length).toBeGreaterThan(100);
  expect(against).toEqual([]);
});

test("the evaluation layer uses no Node module", () => {
  expect(imports.filter(({ layer, target }) => layer === "src" && target.startsWith("node:"))).toEqual([]);
});
