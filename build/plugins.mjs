// esbuild plugins that keep unused code off the start-up path.
import fs from "node:fs";
import path from "node:path";

const inPackage = (file, name) => file.includes(`${path.sep}node_modules${path.sep}${name}${path.sep}`);

/** A plugin that answers the imports for which `choose` gives source text. */
function substitute(name, filter, choose) {
  return {
    name,
    setup(build) {
      build.onResolve({ filter }, (request) => {
        const contents = request.namespace === "file" ? choose(request) : undefined;
        if (contents === undefined) return undefined;
        return { path: request.path, namespace: name, pluginData: contents, sideEffects: false };
      });
      build.onLoad({ filter: /./, namespace: name }, ({ pluginData }) => ({ contents: pluginData }));
    },
  };
}

/** Built-in modules that find-up imports for features that we never call. */
export const unusedBuiltIns = substitute("unused", /^(node:)?(util|child_process|process)$/, (request) => {
  const name = request.path.replace("node:", "");
  // Importing `process` runs its getters, which open all three standard streams.
  if (name === "process") return "export default globalThis.process;";
  if (!inPackage(request.importer, "unicorn-magic")) return undefined;
  return name === "util" ? "export const promisify = () => {};" : "export let execFile, execFileSync;";
});

const USED_EXPORTS = { dotenv: ["parse", "populate"], "dotenv-expand": ["expand"] };

/** Puts these CommonJS libraries in as they are, without esbuild's wrappers. What we call of them requires nothing. */
export const unwrapped = {
  name: "unwrapped",
  setup(build) {
    build.onLoad({ filter: /node_modules[/\\]dotenv(-expand)?[/\\]/ }, ({ path: file }) => {
      const names = USED_EXPORTS[inPackage(file, "dotenv") ? "dotenv" : "dotenv-expand"];
      const contents = [
        "const module = { exports: {} }, require = () => ({});",
        fs.readFileSync(file, "utf8"),
        ...names.map((name) => `const ${name}Export = module.exports.${name}; export { ${name}Export as ${name} };`),
      ];
      return { contents: contents.join(";\n"), loader: "js" };
    });
  },
};

/** The functions that we use of the built-in modules that a load does not need. */
const LAZY = {
  "node:os": ["homedir", "hostname", "tmpdir"],
  "node:url": ["fileURLToPath"],
  "node:crypto": ["createHash", "randomBytes"],
};

/**
 * Gets built-in modules by calling `getter`. In CommonJS esbuild would copy each of their properties for each import,
 * and an ES import runs all of their getters, which load further modules.
 */
export const plainBuiltIns = (getter) =>
  substitute("plain", /^node:(fs|path|os|url|crypto)$/, ({ path: name, kind }) => {
    if (kind !== "import-statement") return undefined;
    const module = `${getter}("${name}")`;
    if (!LAZY[name]) return `export default ${module}; export let promises;`;
    const forwards = LAZY[name].map((member) => `export const ${member} = (...args) => ${module}.${member}(...args);`);
    return `${forwards.join("")} export default { ${LAZY[name]} };`;
  });

/** Replaces each export of src/loader/deferred.ts with a function that requires the real one when it is called. */
export function lazyDeferred(names) {
  const forward = (name) => `export const ${name} = (...args) => require("./deferred.js").${name}(...args);`;
  return {
    name: "lazy-deferred",
    setup(build) {
      build.onResolve({ filter: /^\.\/deferred\.js$/ }, (request) => ({ path: request.path, external: true }));
      const choose = ({ kind }) => (kind === "entry-point" ? undefined : names.map(forward).join("\n"));
      substitute("lazy-deferred", /\/deferred$/, choose).setup(build);
    },
  };
}

/** The bin holds only `run`. It imports each other command from the ES build, where they share their code. */
export const separateCommands = {
  name: "separate-commands",
  setup(build) {
    build.onResolve({ filter: /^\.\.?\// }, ({ kind, resolveDir, path: request }) => {
      const { dir, name } = path.parse(path.join(resolveDir, request));
      const isCommand = kind === "dynamic-import" && path.basename(dir) === "commands";
      return isCommand ? { path: `./commands/${name}.mjs`, external: true } : undefined;
    });
  },
};
