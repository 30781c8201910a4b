// Code in dist that few calls need. The source gets it by `require` inside a function, and each part is also built into
// a CommonJS file of its own. An ES module has no `require`, so there are three ways to reach it.
import path from "node:path";
import type { OnResolveResult, Plugin } from "esbuild";

/** The name of each part in dist, the request by which the source asks for it, and its entry. */
const PARTS = [
  { name: "babel-parser", request: /^@babel\/parser$/, entry: "build/libraries/babel-parser.ts" },
  { name: "noble-secp256k1", request: /^@noble\/curves\/secp256k1\.js$/, entry: "build/libraries/noble-secp256k1.ts" },
  { name: "secret-stores", request: /\/fetch-secrets$/, entry: "src/core/secrets/stores/fetch-secrets.ts" },
];

export const onDemandEntries = Object.fromEntries(PARTS.map(({ name, entry }) => [name, entry]));

function redirect(to: (part: (typeof PARTS)[number]) => OnResolveResult): Plugin {
  return {
    name: "on-demand",
    setup(build) {
      for (const part of PARTS) {
        build.onResolve({ filter: part.request }, ({ kind }) => (kind === "require-call" ? to(part) : undefined));
      }
      build.onLoad({ filter: /./, namespace: "from-disk" }, ({ path: name }) => ({
        contents: `import { requireFromDisk } from "./require-from-disk"; module.exports = requireFromDisk("${name}");`,
        resolveDir: "build",
      }));
    },
  };
}

/** For CommonJS. A user's bundler follows the `require`. */
export const onDemandByRequire = redirect(({ name }) => ({ path: `./${name}.js`, external: true }));

/** For ES modules that a user may bundle. They hold the code, and run it at its first use. */
export const onDemandInside = redirect(({ entry }) => ({ path: path.resolve(entry) }));

/** For the commands, which nobody bundles, and for the preload, whose every byte slows each start. */
export const onDemandFromDisk = redirect(({ name }) => ({ path: name, namespace: "from-disk" }));
