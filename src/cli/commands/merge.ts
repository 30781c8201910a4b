import { EnvText } from "../../core/edit/env-text";
import { mergeTexts } from "../../core/edit/operations/merge";
import { isPublicKeyName, publicKeyOf } from "../../core/secrets/encryption/format";
import { EnvtreeError } from "../../core/support/errors";
import { say } from "../../core/support/stderr";
import { sourceFor } from "../../toolkit/encrypt/decrypt-text";
import type { Arguments } from "../arguments/arguments";
import { placeOfInput, readInputFile } from "../arguments/input";
import { settingsFrom } from "../arguments/resolver-flags";
import { ANY, type Command } from "../command";
import { applyEdit, EDIT_FLAGS, type Edit, OWNER_FLAG } from "../editing";
import { mergeFromBase } from "../merge-driver";
import { reportEdits } from "../output/change-report";

export const command: Command = {
  summary: "add the keys of other files, with their comments",
  usage: "SOURCE...",
  operands: [1, ANY],
  flags: {
    base: { value: "FILE", help: "merge three ways from this ancestor, as a git merge driver" },
    ...OWNER_FLAG,
    overwrite: { help: "existing keys take the source's value" },
    only: { value: "KEYS", help: "take only these keys" },
    except: { value: "KEYS", help: "leave these keys out" },
    skipUnreadable: { help: "go on past a source that cannot be read" },
    ...EDIT_FLAGS,
  },
  examples: [
    "envtree merge .env.example",
    "envtree merge ci.env --overwrite --only API_URL,PORT",
    "envtree merge --base %O --file %A %B",
  ],

  async run(args) {
    const base = args.path("base");
    if (base !== undefined) return mergeFromBase(args, base);
    const sources = await readSources(args);
    const wanted = args.list("only") && new Set(args.list("only"));
    const keys = sources
      .flatMap(({ envText }) => [...envText.definitions.keys()])
      .filter((key) => wanted?.has(key) ?? true);
    const options = { overwrite: args.isOn("overwrite"), except: args.list("except") };
    const change: Edit["change"] = (target, own, settings) => {
      let merged = target;
      for (const { file, envText } of sources) {
        // An encrypted file keeps its own public key, or its values would no longer open.
        const only = publicKeyOf(merged) ? own.filter((key) => !isPublicKeyName(key)) : own;
        merged = mergeTexts(merged, sourceFor(merged, file, envText, settings), { ...options, only });
      }
      return merged;
    };
    return reportEdits(await applyEdit(args, { keys, creates: true, change }), args);
  },
};

interface MergeSource {
  file: string;
  envText: EnvText;
}

async function readSources(args: Arguments): Promise<MergeSource[]> {
  const settings = settingsFrom(args);
  const sources: MergeSource[] = [];
  for (const name of args.operands) {
    try {
      const file = args.toPath(name);
      const { text } = await readInputFile(file, settings.encoding);
      sources.push({ file: placeOfInput(file, settings), envText: new EnvText(text) });
    } catch (error) {
      if (!(error instanceof EnvtreeError) || error.code === "USAGE" || !args.isOn("skipUnreadable")) throw error;
      say(`skipped ${error.message}`);
    }
  }
  return sources;
}
