// What the editing commands share: which file to read, and where the result goes.
import fs from "node:fs";
import { EnvText } from "../core/edit/env-text";
import { changeOptionsFor } from "../core/loader/change-options";
import { byOwner, winningFile } from "../core/loader/target";
import { standInFor } from "../core/resolve/git/main-worktree";
import type { Settings } from "../core/resolve/options/settings";
import { warnIfWithheld } from "../core/resolve/scope/saved-keys";
import type { TextChange } from "../core/safe-writes/change";
import { guardEncryption } from "../core/safe-writes/encryption-guard";
import { type EditResult, editText, editTexts, type TextEditOptions } from "../core/safe-writes/files";
import { inFile } from "../core/support/errors";
import { say } from "../core/support/stderr";
import { type Arguments, type Flags, usageError } from "./arguments/arguments";
import { placeOfInput, readInputText } from "./arguments/input";
import { settingsFrom } from "./arguments/resolver-flags";
import { JSON_FLAG, REVEAL_FLAG } from "./command";
import { otherModesHint, sayIfNewAndPlain, warnIfHiding } from "./output/edit-hints";
import { write } from "./output/stdout";

export const BACKUP_DIR_FLAG: Flags = { backupDir: { value: "DIR", help: "where backups live" } };

export const OUTPUT_FLAGS: Flags = {
  output: { value: "FILE", help: "write the result here; - is stdout" },
  backup: { help: "back a file up before it changes" },
  ...BACKUP_DIR_FLAG,
  create: { help: "--no-create makes a missing file an error" },
  dryRun: { help: "show the change, masked, and write nothing" },
  ...REVEAL_FLAG,
  ...JSON_FLAG,
};

export const EDIT_FLAGS: Flags = {
  file: { short: "f", value: "FILE", help: "change this file; - reads stdin and writes stdout" },
  ...OUTPUT_FLAGS,
};

export const OWNER_FLAG: Flags = { owner: { help: "change the loaded file that defines the key" } };

export interface Edit {
  /** The keys that it is about, by which `--owner` finds the files. */
  keys?: string[];
  /** The keys that a file gains or changes, given those of `keys` that go to it. */
  written?(keys: string[]): string[];
  /** In place of `--file`. */
  file?: string;
  /** Whether it can start from no file. */
  creates?: boolean;
  dryRun?: boolean;
  /** The change decides for itself which values of an encrypted file are plain. */
  allowPlain?: boolean;
  /** `file` is where the text is from, by which an encrypted one finds its keys. */
  change(envText: EnvText, keys: string[], settings: Settings, file: string): EnvText;
}

export async function applyEdit(args: Arguments, edit: Edit): Promise<EditResult[]> {
  const { keys = [], file = args.path("file") } = edit;
  args.oneOf("file", "owner");
  const settings = settingsFrom(args);
  const targets = args.isOn("owner") ? byOwner(settings, keys) : new Map([[file ?? winningFile(settings), keys]]);
  const changes = new Map<string, TextChange>();
  for (const [target, own] of targets) {
    changes.set(target, (text, exists) => {
      const after = String(edit.change(new EnvText(text), own, settings, placeOfInput(target, settings)));
      if (!exists && after) warnIfHiding(target, args, settings);
      return after;
    });
  }

  const create = Boolean(edit.creates) && args.isOn("create") !== false;
  const options = {
    ...writeOptions(args, settings),
    create,
    allowPlain: edit.allowPlain,
    dryRun: edit.dryRun || args.isOn("dryRun"),
  };
  const output = args.path("output") ?? (file === "-" ? "-" : undefined);
  // Writing a file onto itself must take its lock before reading, as any edit does.
  if (output === undefined || (output !== "-" && changes.has(output))) {
    const [winner = ""] = changes.keys();
    const isChosenForUser = keys.length > 0 && !file && !output && !args.isOn("owner");
    const hint = isChosenForUser ? otherModesHint(winner, args, settings) : undefined;
    const results = editTexts(changes, { ...options, backup: options.backup ?? hint !== undefined });
    if (hint && results[0]?.changed) say(hint);
    for (const result of results) sayIfNewAndPlain(result, settings);
    for (const [target, own] of targets) warnIfWithheld(edit.written?.(own) ?? [], target, settings);
    return results;
  }

  const [only, another] = changes;
  if (!only || another) throw usageError("--output takes one file's result, and these keys have several owners.");
  const [input, change] = only;
  const origin = input === "-" ? input : (standInFor(input, settings) ?? input);
  const before =
    create && origin !== "-" && !fs.existsSync(origin) ? "" : await readInputText(origin, settings.encoding);
  const after = inFile(input === "-" ? "stdin" : input, () => change(before, true));
  return [emit(output, { before, after }, args, { ...options, madeFrom: before })];
}

export function writeOptions(args: Arguments, settings: Settings): TextEditOptions {
  return {
    ...changeOptionsFor(settings),
    backup: args.isOn("backup"),
    backupDir: args.path("backupDir"),
    dryRun: args.isOn("dryRun"),
  };
}

/** Puts a text in a file, whatever that held, or on stdout. */
export function emit(
  output: string,
  texts: { before: string; after: string },
  args: Arguments,
  options: TextEditOptions,
): EditResult {
  if (output !== "-") {
    const create = args.isOn("create") !== false && "always";
    if (create) warnIfHiding(output, args, settingsFrom(args));
    return editText(output, () => texts.after, { ...options, copyFrom: undefined, create });
  }
  if (args.isOn("json") && !options.dryRun) throw usageError("--json and the result cannot share stdout.");
  const place = placeOfInput(output, settingsFrom(args));
  const after = inFile("stdout", () => guardEncryption(place, "", texts.after, options));
  if (!options.dryRun) write(after);
  return { before: texts.before, after, path: "-", changed: after !== texts.before, created: false, backup: undefined };
}
