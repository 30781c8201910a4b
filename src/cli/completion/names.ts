// The names that a completion script asks for. No value is read, expanded or decrypted, and no pipe is opened.
import path from "node:path";
import { USUAL_MODES } from "../../core/resolve/options/mode";
import type { Settings } from "../../core/resolve/options/settings";
import { filesToLoad } from "../../core/resolve/rank";
import { envFilesIn } from "../../integrations/workspace/env-files";
import { examplesOnWalk } from "../../integrations/workspace/examples/examples";
import { Arguments } from "../arguments/arguments";
import { RESOLVER_FLAGS, uncheckedSettingsFrom } from "../arguments/resolver-flags";

/** The flags that decide which files count, with their values. */
const FILE_SELECTION_FLAG = /^(?:-[cef]|--(?:cwd|mode|directory|strategy|extension|path|file))(?:=|$)/;

/** For a line that is half typed, so all other words are ignored. */
export function settingsOfLine(words: string[]): Settings {
  const chosen = words.flatMap((word, index) => {
    if (!FILE_SELECTION_FLAG.test(word)) return [];
    const flag = word.replace(/^(?:-f|--file)/, "--path");
    if (flag.includes("=")) return flag;
    const value = words[index + 1];
    return value === undefined || value.startsWith("-") ? [] : `${flag}=${value}`;
  });
  return uncheckedSettingsFrom(new Arguments(chosen, RESOLVER_FLAGS));
}

export function keyNames(settings: Settings): string[] {
  const { disk, encoding } = settings;
  const loaded = filesToLoad(settings);
  const files = [...loaded, ...examplesOnWalk(settings)].filter((file) => disk.isOrdinaryFile(file));
  const variables = files.flatMap((file) => disk.envFile(file, encoding).variables);
  return [...new Set(variables.flatMap(({ key, isPasted }) => (isPasted ? [] : key)))].sort();
}

export function modeNames(settings: Settings): string[] {
  // A file's name goes into a shell's word list, so only plain ones are given.
  const ofFiles = envFilesIn(settings.walk.directories, settings).flatMap(
    (file) => /^\.env\.([\w-]+)(?:\.local)?$/.exec(path.basename(file))?.[1] ?? [],
  );
  const modes = new Set([...USUAL_MODES, ...ofFiles]);
  return [...modes].filter((mode) => mode !== "local" && mode !== "defaults").sort();
}
