// A framework loads the app's files for a mode of its own: `next build` reads .env.production in a staging build too.
import path from "node:path";
import { isCopyByTool } from "../inherited/copies";
import { parseEnvText } from "./env-file";
import type { Evaluation } from "./evaluate";
import { skipsLocalFile } from "./options/deployed-modes";

/** Whether a file that a tool reads in `toolMode` is not meant for the mode that envtree has loaded. */
export function isOfOtherMode(file: string, toolMode: string, { settings, loaded }: Evaluation): boolean {
  if (loaded.some((one) => settings.disk.isSameFile(one.path, file))) return false;
  const name = path.basename(file);
  if (name === ".env.local") return skipsLocalFile(settings);
  return toolMode !== settings.mode && name.replace(/\.local$/, "") === `.env.${toolMode}`;
}

/** The keys that the tool would add from such files, each with its file. Any other key already has a value that wins. */
export function keysOfOtherModes(files: string[], toolMode: string, evaluation: Evaluation): Map<string, string> {
  const { settings, strongest, inherited } = evaluation;
  const keys = new Map<string, string>();
  for (const file of files.filter((one) => isOfOtherMode(one, toolMode, evaluation))) {
    for (const { key } of parseEnvText(file, settings.disk.text(file) ?? "").variables) {
      if (key === "NODE_ENV" || strongest.has(key)) continue;
      // React Router, and many a config, have copied the tool's reading into the environment by now.
      if (inherited.userValue(key) === undefined || isCopyByTool(key, settings)) keys.set(key, file);
    }
  }
  return keys;
}

/** How to keep a tool from reading such a file. */
export function adviceOnFile(file: string): string {
  const name = path.basename(file);
  return name === ".env.local" ? "Rename .env.local to .env.development.local." : `Move ${name} above the app.`;
}
