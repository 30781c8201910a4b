import fs from "node:fs";
import { EnvText } from "../edit/env-text";
import { checkKey, checkOptionNames, textEntries, type Value } from "../edit/input";
import { assign, removeKeys } from "../edit/operations/assign";
import { standInFor } from "../resolve/git/main-worktree";
import { isDeployed } from "../resolve/options/deployed-modes";
import type { Settings } from "../resolve/options/settings";
import { invalidOption } from "../resolve/options/table";
import { rank, winnerOf } from "../resolve/rank";
import { warnIfWithheld } from "../resolve/scope/saved-keys";
import { changeFile, changeFiles, type TextChange } from "../safe-writes/change";
import { withoutFetchedValues } from "../secrets/stores/fetched-values";
import type { Diagnostic } from "../support/diagnostics";
import { printWarning } from "../support/stderr";
import { changeOptionsFor } from "./change-options";
import { byOwner, winningFile } from "./target";

/** How `Dotenv.save` writes its values. */
export interface SaveOptions {
  /** `$` in the values starts references. Default: false, so values are literal. */
  template?: boolean;
  /** `"owner"` writes each key to the loaded file that now defines it. Default: `"winner"`. */
  to?: "winner" | "owner";
}

/** Gives what was saved, as text. */
export function saveValues(
  settings: Settings,
  changes: Readonly<Record<string, Value>>,
  options: SaveOptions,
): Map<string, string> {
  checkOptionNames(options, ["template", "to"]);
  const { template, to = "winner" } = options;
  if (to !== "winner" && to !== "owner") throw invalidOption("to", '"winner" or "owner"');
  const values = withoutFetchedValues(new Map(textEntries(changes)), settings);
  if (!values.size) return values;
  const keys = [...values.keys()];
  const targets = to === "owner" ? byOwner(settings, keys) : new Map([[winningFile(settings), keys]]);
  const edits = new Map<string, TextChange>();
  for (const [file, keysOfFile] of targets) {
    const assignments = keysOfFile.map((key) => ({ key, value: values.get(key) as string }));
    edits.set(file, (text) => String(assign(new EnvText(text), assignments, { template, expand: settings.expand })));
  }
  const hiding = [...targets.keys()].flatMap((file) => hiddenBy(file, settings));
  changeFiles(edits, { ...changeOptionsFor(settings), create: true });
  for (const [file, keysOfFile] of targets) warnIfWithheld(keysOfFile, file, settings);
  for (const warning of hiding) (settings.onWarning ?? printWarning)(warning);
  return values;
}

/** A save makes a new file beside a loaded one only in a deployed mode. The winner strategy then loads the new one alone. */
function hiddenBy(file: string, settings: Settings): Diagnostic[] {
  const winner = isDeployed(settings) && settings.strategy === "winner" && winnerOf(rank(settings));
  if (!winner || settings.disk.hasFile(file) || standInFor(file, settings)) return [];
  const message = `as a new file this wins, so ${winner} is no longer loaded in this mode. Use the cascade strategy.`;
  return [{ code: "HIDES_FILE", message, file }];
}

export function removeValues(settings: Settings, keys: string[]): void {
  keys.forEach(checkKey);
  const file = winningFile(settings);
  if (!fs.existsSync(file) && !standInFor(file, settings)) return;
  changeFile(file, (text) => removeKeys(new EnvText(text), keys).toString(), changeOptionsFor(settings));
}
