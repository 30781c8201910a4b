// Private files that git tracks, or would. Git is asked twice for each repository, however many files there are.

import fs from "node:fs";
import path from "node:path";
import { type EnvFile, parseEnvText } from "../../../core/resolve/env-file";
import type { Settings } from "../../../core/resolve/options/settings";
import type { SecretValue } from "../../../core/secrets/classify";
import { isEncrypted, isPublicKeyName, KEYS_FILE } from "../../../core/secrets/encryption/format";
import { holdsOnlyReferences, storeOf } from "../../../core/secrets/store-references";
import { liveSecretsIn } from "../../../core/secrets/values";
import { memoized, remember } from "../../../core/support/memo";
import { absolutePath } from "../../../core/support/paths";
import { valueIn } from "../../../core/syntax/value";
import { browserPrefixOf } from "../../../integrations/tools/browser-prefixes";
import type { Tool } from "../../../integrations/tools/tool";
import { type GitFailure, repositoryOf } from "../../../integrations/workspace/git/git";
import { ignoredAmong, isCommitted, trackedIn } from "../../../integrations/workspace/git/tracked-files";
import type { Severity } from "../../contract/problem";
import type { CheckedPackage, CheckRun } from "../checked-package";
import { rule } from "../rule";

/** Why a file must stay out of git, and the severity if git tracks it. */
interface PrivateReason {
  reason: string;
  severity: Severity;
}

interface GitState {
  isTracked: boolean;
  isIgnored: boolean;
  failure: GitFailure | undefined;
}

export const trackedFile = rule({
  code: "TRACKED_FILE",
  severity: "error",
  concerns: "secrets",
  find: (checked) =>
    privateFilesInGit(checked)
      .filter(({ isTracked, failure }) => isTracked && !failure)
      .map(({ file, reason, severity }) => ({
        message: `${reason}, but git tracks it. Use git rm --cached, and ignore it.`,
        file,
        severity,
      })),
});

export const unignoredFile = rule({
  code: "UNIGNORED_FILE",
  severity: "warning",
  concerns: "secrets",
  find: (checked) =>
    privateFilesInGit(checked)
      .filter(({ isTracked, isIgnored, failure }) => !isTracked && !isIgnored && !failure)
      .map(({ file, reason }) => ({ message: `${reason}, but git does not ignore it. Add it to .gitignore.`, file })),
});

export const gitFailed = rule({
  code: "GIT_FAILED",
  severity: "error",
  concerns: "secrets",
  find: (checked) =>
    privateFilesInGit(checked).flatMap(({ file, reason, severity, failure }) => {
      if (!failure) return [];
      // Where git is there and does not answer, it may be hiding a tracked file.
      const message = `${reason}, and whether it is tracked is unknown: ${failure.message}`;
      return { message, file, severity: failure.kind === "absent" ? "warning" : severity };
    }),
});

/** The files of a package's walk that must stay out of git. A link stands for the file that it leads to. */
export const privateFilesOf = memoized(({ secrets, settings, tools, run }: CheckedPackage) => {
  const files = new Map<string, PrivateReason>();
  for (const [file, held] of secrets) {
    const privacy = whyPrivate(file, held, tools);
    if (privacy) files.set(run.links.resolve(file.path), privacy);
  }
  for (const file of keysFilesOf(settings))
    files.set(run.links.resolve(file), { reason: "holds private keys", severity: "error" });
  return files;
});

function privateFilesInGit(checked: CheckedPackage): (GitState & PrivateReason & { file: string })[] {
  return [...privateFilesOf(checked).keys()].flatMap((file) => {
    const state = gitStatesOf(checked.run).get(file);
    return state ? { file, ...state } : [];
  });
}

/** Each private file of a run gets one reason, so that it is reported once. */
const gitStatesOf = memoized(({ packages, disk }: CheckRun) => {
  const byRepository = new Map<string, { real: string; file: string; privacy: PrivateReason }[]>();
  for (const [file, privacy] of new Map(packages.flatMap((one) => [...privateFilesOf(one)]))) {
    // Of a link git keeps only the name, and of a pipe nothing.
    const real = disk.isOrdinaryFile(file) && fs.realpathSync.native(file);
    const root = real && repositoryOf(path.dirname(real), disk);
    if (root) remember(byRepository, root, () => []).push({ real, file, privacy });
  }
  const states = new Map<string, GitState & PrivateReason>();
  for (const [root, files] of byRepository) {
    const ignored = ignoredAmong(
      files.map(({ real }) => real),
      root,
      disk,
    );
    const failure = trackedIn(root, disk).failure ?? ignored.failure;
    for (const { real, file, privacy } of files)
      states.set(file, { ...privacy, isTracked: isCommitted(real, disk), isIgnored: ignored.files.has(real), failure });
  }
  return states;
});

function whyPrivate(
  { path: file, text, variables }: EnvFile,
  secrets: SecretValue[],
  tools: Tool[],
): PrivateReason | undefined {
  const secret = secrets.find(({ severity }) => severity === "error");
  if (secret) return { reason: `holds the @secret ${secret.key}`, severity: "error" };
  const values = variables.filter(({ key }) => !isPublicKeyName(key));
  const showsNoValue =
    values.length > 0 && values.every((one) => isEncrypted(text, one) || storeOf(valueIn(text, one)));
  if (path.extname(file) === ".local" && !showsNoValue) return { reason: "is a .local file", severity: "error" };
  const live = secrets.find(({ key, value }) => !browserPrefixOf(key, tools) && liveSecretsIn(value).length);
  return live && { reason: `holds what looks like a live secret in ${live.key}`, severity: "warning" };
}

/** The files of private keys that a load would look in. One that only points into a secret store may be committed. */
function keysFilesOf({ walk, keysFile, cwd, disk }: Settings): string[] {
  const found = walk.directories.map((directory) => path.join(directory, KEYS_FILE));
  return [...found, ...(keysFile ? [absolutePath(keysFile, cwd)] : [])].filter(
    (file) => disk.hasFile(file) && !holdsOnlyReferences(parseEnvText(file, disk.text(file) ?? "")),
  );
}
