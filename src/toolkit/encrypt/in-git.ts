// What git has of the files that a command works on. Each repository is asked once, however many files there are.

import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import type { Settings } from "../../core/resolve/options/settings";
import { realPath } from "../../core/safe-writes/system";
import { remember } from "../../core/support/memo";
import { slashedPath } from "../../core/support/paths";
import { decode } from "../../core/syntax/decode";
import { readBlobs } from "../../integrations/workspace/git/blobs";
import { askGit, type GitFailure, repositoryOf, runGit } from "../../integrations/workspace/git/git";

export interface GitVersions {
  committed?: EnvText;
  staged?: EnvText;
}

/** The text of each file in HEAD and in the index. Where git cannot say, a file has neither. */
export function versionsInGit(files: string[], settings: Settings): Map<string, GitVersions> {
  const versions = new Map<string, GitVersions>();
  const parse = (blob: Buffer | undefined): EnvText | undefined =>
    blob && new EnvText(decode(blob, settings.encoding).text);
  for (const [root, members] of byRepository(files, settings)) {
    const { blobs = [] } = readBlobs(
      root,
      members.flatMap(({ name }) => [`HEAD:${name}`, `:0:${name}`]),
    );
    for (const [index, { file }] of members.entries()) {
      versions.set(file, { committed: parse(blobs[2 * index]), staged: parse(blobs[2 * index + 1]) });
    }
  }
  return versions;
}

export interface History {
  /** Each text that a commit gave the file. */
  texts: string[];
  failure?: GitFailure;
}

/** Lists the content that each commit gave the files, whatever the repository's settings. */
const LOG_OF_CONTENTS = "log --all --root --format= --raw -z --no-abbrev --no-show-signature --stdin".split(" ");
/** The new content's id, the old name of a renamed or copied file, and the name. */
const CHANGE = /:\d+ 100\d+ \w+ (\w+) (?:[RC]\d+\0[^\0]+|\w)\0([^\0]+)\0/g;

/** A file outside a repository has no history. Git can follow renames only when it is asked about one file. */
export function historyInGit(files: string[], settings: Settings): Map<string, History> {
  const histories = new Map<string, History>();
  for (const [root, members] of byRepository(files, settings)) {
    const isSingle = members.length === 1;
    const input = `--\n${members.map(({ name }) => `:(literal)${name}\n`).join("")}`;
    const log = runGit(root, [...LOG_OF_CONTENTS, isSingle ? "--follow" : "--no-follow"], { input });
    const changes = [...(log.stdout?.toString() ?? "").matchAll(CHANGE)].map(([, id = "", name]) => ({ id, name }));
    const { blobs = [], failure = log.failure } = readBlobs(
      root,
      changes.map(({ id }) => id),
    );
    for (const { file, name } of members) {
      const own = blobs.filter((_, index) => isSingle || changes[index]?.name === name);
      histories.set(file, {
        texts: own.flatMap((blob) => (blob ? decode(blob, settings.encoding).text : [])),
        failure,
      });
    }
  }
  return histories;
}

/** Those of the files that `git add -A` would put in a commit, and whether git tracks each already. */
export function committableFiles(files: string[], settings: Settings): { file: string; isTracked: boolean }[] {
  return [...byRepository(files, settings)].flatMap(([root, members]) => {
    const pathspecs = new Set(members.map(({ name }) => `*${path.posix.basename(name).replace(/[\\*?[]/g, "\\$&")}`));
    const listing = ["ls-files", "-z", "-t", "--cached", "--others", "--exclude-standard", "--", ...pathspecs];
    const tags = new Map(askGit(root, listing).names?.map((line) => [line.slice(2), line[0]]));
    return members.flatMap(({ file, name }) => (tags.has(name) ? { file, isTracked: tags.get(name) !== "?" } : []));
  });
}

/** Each file with the name that git has for it, under the top of its repository. */
function byRepository(files: string[], { disk }: Settings): Map<string, { file: string; name: string }[]> {
  const repositories = new Map<string, { file: string; name: string }[]>();
  for (const file of files) {
    const real = realPath(file);
    const root = repositoryOf(path.dirname(real), disk);
    if (root) remember(repositories, root, () => []).push({ file, name: slashedPath(root, real) });
  }
  return repositories;
}
