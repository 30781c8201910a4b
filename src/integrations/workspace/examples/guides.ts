// What a project's own instructions say about its .env files.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { repositoryOf } from "../git/git";
import { oncePerDisk } from "../once-per-disk";

const GUIDE = /^(?:readme|contributing|develop(?:ment|ing)|install(?:ation)?|setup)(?:\.(?:md|rst|txt))?$/i;
const COPYING = /\b(?:cp|mv|copy(?:ing)?|renam(?:e|ing)|duplicate)\b/i;
const ENV_PATH = /(?<![\w./-])(?:[\w.-]+\/)*[\w-]*(?:\.env|env[._-])[\w.-]*(?<!\.)/g;

export interface Copy {
  from: string;
  to: string;
}

/** The copies of one .env file to another that a text asks for, as `cp .env.dev .env` or "Copy .env.dev to .env" does. */
export function copiesIn(text: string, directory: string): Copy[] {
  return text.split(/\n|&&|;/).flatMap((line) => {
    const verb = line.search(COPYING);
    if (verb === -1) return [];
    const pathsIn = (part: string): string[] => (part.match(ENV_PATH) ?? []).map((name) => path.join(directory, name));
    // In "Create .env by copying .env.dev", the new file comes first.
    const [from, to = pathsIn(line.slice(0, verb)).at(-1)] = pathsIn(line.slice(verb));
    return from && to ? { from, to } : [];
  });
}

const copiesInGuidesOf = oncePerDisk((directory, disk): Copy[] =>
  (disk.namesIn(directory) ?? [])
    .filter((name) => GUIDE.test(name))
    .flatMap((name) => copiesIn(disk.text(path.join(directory, name)) ?? "", directory)),
);

/** The copies within a directory that its README or the like asks for, or that of the repository. */
export function advisedCopies(directory: string, disk: Disk): Copy[] {
  return [...new Set([directory, repositoryOf(directory, disk) ?? directory])]
    .flatMap((one) => copiesInGuidesOf(one, disk))
    .filter(({ from, to }) => path.dirname(from) === directory && path.dirname(to) === directory);
}
