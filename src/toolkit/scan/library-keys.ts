// The keys that a package's dependencies read by themselves, so that no source of the repository need name them.
import fs from "node:fs";
import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { defaultWalk } from "../../core/resolve/walk";
import { CUSTOMARY_SDK_KEY } from "../../integrations/tools/sdks";
import type { Package } from "../../integrations/workspace/package";
import { entriesOf, skipUnreadable } from "../../integrations/workspace/tree";
import { namePattern, searchableText } from "./mentions";

/** How much of an installed package is searched. One that is named like a key gets ten times as much. */
const MOST_FILES = 100;
const MOST_BYTES = 2 * 2 ** 20;
const CODE = /\.[cm]?js$/;

/** Those of the names that no dependency of these packages is known, seen or likely to read. */
export function unreadByLibraries(names: string[], packages: Package[], disk: Disk): string[] {
  const tools = [...new Set(packages.flatMap((one) => one.tools))];
  const left = new Set(names.filter((name) => !tools.some(({ ownKeys }) => ownKeys?.test(name))));
  const ours = new Set(packages.map(({ name }) => name));
  const searched = new Set<string>();
  for (const one of packages) {
    for (const dependency of one.dependencies()) {
      if (!left.size) return [];
      if (ours.has(dependency) || dependency.startsWith("@types/")) continue;
      const related = [...left].filter((name) => isNamedAfter(name, dependency));
      const directory = installedAt(dependency, one.directory, disk);
      if (!directory) {
        for (const name of related) if (CUSTOMARY_SDK_KEY.test(name)) left.delete(name);
      } else if (!searched.has(directory)) {
        searched.add(directory);
        for (const name of namesReadIn(directory, [...left], related.length ? 10 : 1)) left.delete(name);
      }
    }
  }
  return [...left];
}

/** GROQ_API_KEY is named after `groq-sdk` and `@ai-sdk/groq`, and KNOCK_API_KEY after `@knocklabs/node`. */
function isNamedAfter(key: string, dependency: string): boolean {
  const [maker = ""] = key.toLowerCase().split("_");
  return dependency.split(/[^a-z\d]/).some((word) => (maker.length > 3 ? word.startsWith(maker) : word === maker));
}

function installedAt(dependency: string, from: string, disk: Disk): string | undefined {
  const candidates = defaultWalk(from, disk).directories.map((one) => path.join(one, "node_modules", dependency));
  const found = candidates.find((directory) => disk.find(directory)?.target?.isDirectory());
  return found && fs.realpathSync(found);
}

/** It goes through the folders level by level, as a package's main files lie near its top. */
function namesReadIn(directory: string, names: string[], allowance: number): string[] {
  const pattern = new RegExp(String.raw`(?<=env\??\.|["'\x60])${namePattern(names)}`, "g");
  const found: string[] = [];
  let [filesLeft, bytesLeft] = [MOST_FILES * allowance, MOST_BYTES * allowance];
  const directories = [directory];
  for (const current of directories) {
    for (const entry of entriesOf(current, skipUnreadable)) {
      const file = path.join(current, entry.name);
      if (entry.isDirectory() && entry.name !== "node_modules") directories.push(file);
      if (!entry.isFile() || !CODE.test(entry.name)) continue;
      const text = searchableText(file);
      found.push(...new Set(text.match(pattern)));
      bytesLeft -= text.length;
      if (--filesLeft <= 0 || bytesLeft <= 0) return found;
    }
  }
  return found;
}
