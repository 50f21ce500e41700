// Builds the library for bundlers, which choose it by the "module" condition in package.json. The plain modules do not
// survive one: workers and HiGHS load files from beside themselves, yaml calls `require`, and Vega awaits at its top.
import { readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build, rolldown } from "rolldown";
import { esmExternalRequirePlugin } from "rolldown/plugins";
import { shipLicences } from "./ship-licences.js";

const HIGHS = resolve("node_modules/highs/build/highs.js");
const ERRORS = resolve("dist/src/errors.js");
const wasm = gzipSync(readFileSync(fileURLToPath(import.meta.resolve("highs/runtime")))).toString("base64");

/** Puts the given source in the place of each module, which is a package's name or a file. */
function replacing(sources) {
  return {
    name: "replacing",
    resolveId: { filter: { id: /^[\w-]+$/ }, handler: (id) => (Object.hasOwn(sources, id) ? `\0${id}` : null) },
    load: { filter: { id: [/^\0/, /parallel-script\.js$/] }, handler: (id) => sources[id.replace("\0", "")] },
  };
}

const highs = `
  import { gunzipSync } from "node:zlib";
  import wasm from "highs-wasm";
  import load from ${JSON.stringify(HIGHS)};
  export default async () => {
    const compiled = await WebAssembly.compile(gunzipSync(Buffer.from(wasm, "base64")));
    return load({ instantiateWasm: (imports, done) => WebAssembly.instantiate(compiled, imports).then(done) });
  };`;
const SCRIPT = resolve("dist/optimizers/parallel-script.js");
// HiGHS reads its own path, which it no longer needs.
const shared = { platform: "node", transform: { define: { __dirname: '""', __filename: '""' } } };

// The worker is one script in a string. It is handed the WebAssembly, so that the package holds that only once.
const worker = await rolldown({
  ...shared,
  input: "dist/worker.js",
  plugins: [
    replacing({ highs, "highs-wasm": "export default HIGHS_WASM;", [SCRIPT]: "export const workerScript = () => {};" }),
  ],
});
const [{ code }] = (await worker.generate({ format: "cjs", codeSplitting: false, comments: false })).output;
const opening = `"use strict";
import("node:module").then(({ createRequire }) => {
  const [require, exports] = [createRequire(process.execPath), {}];
  const HIGHS_WASM = "`;
const script = `
  import wasm from "highs-wasm";
  export const workerScript = () => [${JSON.stringify(opening)}, wasm, ${JSON.stringify(`";\n${code}\n});`)}].join("");`;

await build({
  ...shared,
  input: "dist/index.js",
  // Left outside, so that this build and poolwright/core throw errors of one class.
  external: (id, importer) => id.endsWith("/errors.js") && resolve(importer, "..", id) === ERRORS,
  plugins: [
    replacing({
      highs,
      "highs-wasm": `export default "${wasm}";`,
      // Charts are SVG, and need no canvas.
      "vega-canvas": "export const canvas = () => null, domCanvas = canvas, image = canvas;",
      [SCRIPT]: script,
    }),
    esmExternalRequirePlugin({ external: [/^node:/, ...builtinModules] }),
    shipLicences,
  ],
  output: { dir: "dist/bundled", cleanDir: true, comments: false, paths: { [ERRORS]: "../src/errors.js" } },
});
