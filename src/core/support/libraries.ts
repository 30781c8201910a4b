// Libraries that only some calls need. Each takes longer to load than a whole run of the resolver, so it is required
// on first use. The names are literal, so that a user's bundler finds them.

export const loadIgnore = (): typeof import("ignore") => require("ignore");

export const loadBabelParser = (): typeof import("@babel/parser") => require("@babel/parser");

/** esbuild cannot follow the imports of this library's main file, so package.json gives bundlers its ES build. */
export const loadJsoncParser = (): typeof import("jsonc-parser") => require("#jsonc-parser");

export const loadGlob = (): typeof import("tinyglobby") => withBuiltIns(() => require("tinyglobby"));

export function loadYaml(): typeof import("yaml") {
  try {
    return withBuiltIns(() => require("yaml"));
  } catch {
    // Under jsdom, Jest 29 picks the library's build for browsers and then cannot load it. Node's own `require` can.
    return process.getBuiltinModule("node:module").createRequire(__filename)("yaml");
  }
}

/**
 * For a library that requires Node's own modules. Once esbuild has bundled it into a user's ES module, it looks for a
 * global `require` and finds none. So one is lent to it while it loads.
 */
function withBuiltIns<Library>(load: () => Library): Library {
  if ("require" in globalThis) return load();
  Object.assign(globalThis, { require: process.getBuiltinModule });
  try {
    return load();
  } finally {
    Reflect.deleteProperty(globalThis, "require");
  }
}
