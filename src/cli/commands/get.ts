import { Disk } from "../../core/resolve/disk";
import type { Settings } from "../../core/resolve/options/settings";
import { resolveRequiringFiles } from "../../core/resolve/resolve";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { say } from "../../core/support/stderr";
import type { Arguments } from "../arguments/arguments";
import { readInput } from "../arguments/input";
import { settingsFrom } from "../arguments/resolver-flags";
import type { Command } from "../command";
import { whyWithheld } from "../output/explain/withheld";
import { write } from "../output/stdout";

export const command: Command = {
  summary: "print one value",
  usage: "KEY",
  operands: [1, 1],
  flags: { file: { short: "f", value: "FILE", help: "look in this file alone; - is stdin" } },
  examples: ["envtree get DATABASE_URL", "cat .env | envtree get PORT --file -"],

  async run(args) {
    const key = args.operands[0] as string;
    const file = args.path("file");
    const settings = file ? await settingsForAlone(file, args) : settingsFrom(args);
    const evaluation = resolveRequiringFiles(
      settings,
      evaluateWithSecrets(settings, { isNeeded: (one) => one === key }),
    );
    const { resolution, strongest } = evaluation;
    const value = file && !strongest.has(key) ? undefined : resolution.explain(key)?.value;
    if (value !== undefined) return write(`${value}\n`);
    say(whyWithheld(key, evaluation) ?? `${key.split("=")[0]} is not set.`);
    return 1;
  },
};

async function settingsForAlone(file: string, args: Arguments): Promise<Settings> {
  const path = file === "-" ? "/dev/stdin" : file;
  const disk = new Disk();
  disk.provide(args.toPath(path), await readInput(file));
  return settingsFrom(args, { path, defaults: false, override: true }, { disk });
}
