import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "tsup";
import { compileEagerly } from "./eager.mjs";
import { licenceCollector } from "./licences.mjs";
import { lazyDeferred, plainBuiltIns, separateCommands, unusedBuiltIns, unwrapped } from "./plugins.mjs";

const entriesIn = (directory, prefix = "") =>
  Object.fromEntries(
    fs.readdirSync(directory).map((file) => [prefix + file.replace(".ts", ""), `${directory}/${file}`]),
  );

const loaders = { index: "src/index.ts", load: "load.ts" };
const others = entriesIn("src/entries");
const commands = entriesIn("src/cli/commands", "commands/");
const DEFERRED = "src/loader/deferred.ts";
const deferredNames = [...fs.readFileSync(DEFERRED, "utf8").matchAll(/export \{(.+?)\}/gs)].flatMap(([, names]) =>
  names.split(",").map((name) => name.trim()),
);

const licences = licenceCollector();
const common = { config: false, target: "node20", silent: true, removeNodeProtocol: false };
const cjs = { ...common, format: "cjs", define: { "import.meta.url": "__filename" } };
const esm = { ...common, format: "esm" };
const plugins = (...more) => ({ esbuildPlugins: [licences.plugin, unusedBuiltIns, unwrapped, ...more] });

// What runs at every start is one small file, as each further file and byte costs time.
const forStartUp = {
  splitting: false,
  minifyWhitespace: true,
  minifySyntax: true,
  // Node prints the whole line of an uncaught error.
  esbuildOptions: (options) => Object.assign(options, { lineLimit: 100 }),
};
// The preload neither imports nor exports, so tools that go by syntax would take it for CommonJS.
const markedAsModule = { footer: { js: "export {};" } };
const required = plainBuiltIns("require");

fs.rmSync("dist", { recursive: true, force: true });
await Promise.all([
  build({ ...cjs, ...forStartUp, entry: loaders, ...plugins(required, lazyDeferred(deferredNames)) }),
  build({ ...cjs, ...forStartUp, entry: { cli: "src/cli/bin.ts" }, ...plugins(required, separateCommands) }),
  build({
    ...esm,
    ...forStartUp,
    ...markedAsModule,
    entry: loaders,
    ...plugins(plainBuiltIns("process.getBuiltinModule")),
  }),
  build({ ...cjs, entry: { ...others, deferred: DEFERRED }, ...plugins() }),
  build({ ...esm, entry: { ...others, ...commands }, ...plugins() }),
  build({ ...common, entry: { ...loaders, ...others }, format: ["cjs", "esm"], dts: { only: true } }),
]);

const callLoad = (file) => ["-e", "import(process.argv[1]).then(({ load }) => load?.())", pathToFileURL(file).href];
for (const name of ["load.js", "load.mjs", "index.js", "index.mjs"]) compileEagerly(`dist/${name}`, callLoad);
compileEagerly("dist/cli.js", (file) => [file, "--", process.execPath, "-e", "0"]);
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.text());
