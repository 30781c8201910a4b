// esbuild plugins that keep unused code off the start-up path.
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

/** Built-in modules that the bundled libraries import for features that we never call. */
export const unusedBuiltIns = substitute(
  "unused",
  /^(node:)?(fs|path|os|url|util|child_process|process)$/,
  (request) => {
    const name = request.path.replace("node:", "");
    if (inPackage(request.importer, "dotenv")) return "module.exports = {};";
    // Importing `process` runs its getters, which open all three standard streams.
    if (name === "process") return "export default globalThis.process;";
    if (!inPackage(request.importer, "unicorn-magic")) return undefined;
    if (name === "util") return "export const promisify = () => {};";
    return name === "child_process" ? "export let execFile, execFileSync;" : undefined;
  },
);

/** `os` is needed only for a path that starts with `~`. */
export const lazyOs = {
  name: "lazy-os",
  setup(build) {
    const lazy = 'export default { homedir: () => require("node:os").homedir() };';
    const choose = ({ importer }) => (importer.endsWith(path.join("src", "paths.ts")) ? lazy : undefined);
    substitute("lazy-os", /^node:os$/, choose).setup(build);
  },
};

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
