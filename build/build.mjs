import fs from "node:fs";
import { build } from "tsup";
import { licenceCollector } from "./licences.mjs";
import { lazyDeferred, lazyOs, separateCommands, unusedBuiltIns } from "./plugins.mjs";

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
const common = { config: false, target: "node20", silent: true, shims: true, removeNodeProtocol: false };
const plugins = [licences.plugin, unusedBuiltIns];

fs.rmSync("dist", { recursive: true, force: true });
await Promise.all([
  // Each CommonJS entry is one file, as every further file costs start-up time.
  build({
    ...common,
    entry: { ...entries, deferred: DEFERRED },
    format: "cjs",
    splitting: false,
    esbuildPlugins: [...plugins, lazyOs, lazyDeferred(deferredNames)],
  }),
  build({
    ...common,
    entry: { cli: "src/cli/bin.ts" },
    format: "cjs",
    splitting: false,
    esbuildPlugins: [...plugins, lazyOs, separateCommands],
  }),
  build({ ...common, entry: { ...entries, ...commands }, format: "esm", esbuildPlugins: plugins }),
  build({ ...common, entry: entries, format: ["cjs", "esm"], dts: { only: true } }),
]);
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licences.text());
