import fs from "node:fs";
import { build } from "tsup";
import { compileEagerly } from "./eager.mjs";
import { licenceCollector } from "./licences.mjs";
import { lazyDeferred, lazyOs, plainBuiltIns, separateCommands, unusedBuiltIns, unwrapped } from "./plugins.mjs";

const entriesIn = (directory, prefix = "") =>
  Object.fromEntries(
    fs.readdirSync(directory).map((file) => [prefix + file.replace(".ts", ""), `${directory}/${file}`]),
  );

const entries = {
  index: "src/index.ts",
  load: "load.ts",
  ...entriesIn("src/entries"),
};
const commands = entriesIn("src/cli/commands", "commands/");
const DEFERRED = "src/loader/deferred.ts";
const deferredNames = [...fs.readFileSync(DEFERRED, "utf8").matchAll(/export \{(.+?)\}/gs)].flatMap(([, names]) =>
  names.split(",").map((name) => name.trim()),
);

const licences = licenceCollector();
const common = { config: false, target: "node20", silent: true, removeNodeProtocol: false };
const plugins = [licences.plugin, unusedBuiltIns, unwrapped];

// Each CommonJS entry is one small file, as every further file and byte costs start-up time.
const commonJs = {
  ...common,
  format: "cjs",
  splitting: false,
  minifyWhitespace: true,
  minifySyntax: true,
  define: { "import.meta.url": "__filename" },
  // Node prints the whole line of an uncaught error.
  esbuildOptions: (options) => Object.assign(options, { lineLimit: 100 }),
};

fs.rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({
    ...commonJs,
    entry: { ...entries, deferred: DEFERRED },
    esbuildPlugins: [...plugins, lazyOs, plainBuiltIns, lazyDeferred(deferredNames)],
  }),
  build({
    ...commonJs,
    entry: { cli: "src/cli/bin.ts" },
    esbuildPlugins: [...plugins, lazyOs, plainBuiltIns, separateCommands],
  }),
  build({ ...common, entry: { ...entries, ...commands }, format: "esm", esbuildPlugins: plugins }),
  build({ ...common, entry: entries, format: ["cjs", "esm"], dts: { only: true } }),
]);
compileEagerly("dist/load.js", (file) => [file]);
compileEagerly("dist/index.js", (file) => ["-e", "require(process.argv[1]).load()", file]);
compileEagerly("dist/cli.js", (file) => [file, "--", process.execPath, "-e", "0"]);
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.text());
