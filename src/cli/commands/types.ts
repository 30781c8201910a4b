import type { Settings } from "../../core/resolve/options/settings";
import { say } from "../../core/support/stderr";
import { declarationsFor } from "../../toolkit/contract/generated/declarations";
import { writeGenerated } from "../../toolkit/contract/generated/generated-file";
import { moduleFor } from "../../toolkit/contract/generated/module";
import { usageError } from "../arguments/arguments";
import { settingsFrom } from "../arguments/resolver-flags";
import type { Command } from "../command";
import { shortPath, write } from "../output/stdout";

export const command: Command = {
  summary: "write the .d.ts that types typedEnv() and process.env",
  usage: "",
  operands: [0, 0],
  flags: {
    output: { value: "FILE", help: "default: envtree-env.d.ts; - is stdout" },
    module: { value: "FILE", help: "write a module for browsers and the edge instead" },
    check: { help: "write nothing, and exit 1 if the file is stale" },
  },
  examples: ["envtree types", "envtree types --output src/env.d.ts --check", "envtree types --module src/env.ts"],

  run(args) {
    args.oneOf("module", "output");
    const module = args.path("module");
    const file = module ?? args.path("output") ?? args.toPath("envtree-env.d.ts");
    if (file === "-" && args.isOn("check")) throw usageError("--check needs a file.");
    const code = module ? moduleCode(module, settingsFrom(args)) : declarationCode(settingsFrom(args));
    if (file === "-") return write(code);
    const { changed } = writeGenerated(file, code, args.isOn("check"));
    const isStale = changed && args.isOn("check");
    const flag = ["module", "output"].find((name) => args.text(name));
    const again = `envtree types${flag ? ` --${flag} ${args.text(flag)}` : ""}`;
    say(`${shortPath(file)} ${isStale ? `is stale. Run: ${again}` : changed ? "is written" : "is up to date"}`);
    return isStale ? 1 : 0;
  },
};

function declarationCode(settings: Settings): string {
  const { code, own } = declarationsFor(settings);
  if (own.coveringAll) say(`${shortPath(own.coveringAll)} already types process.env, so only typedEnv() is typed`);
  return code;
}

function moduleCode(file: string, settings: Settings): string {
  if (file !== "-" && !/(?<!\.d)\.m?[jt]s$/.test(file))
    throw usageError("--module takes a file that ends in .ts, .mts, .js or .mjs. For a .d.ts, use --output.");
  const { code, omittedDefaults } = moduleFor(settings, file.endsWith("js") ? "javascript" : "typescript");
  if (omittedDefaults.length)
    say(`the module leaves out the secret @default of ${omittedDefaults.join(", ")}. Set a value where it runs.`);
  return code;
}
