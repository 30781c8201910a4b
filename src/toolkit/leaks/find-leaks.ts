import { checkOptionNames } from "../../core/edit/input";
import { resolveSettings } from "../../core/resolve/options/settings";
import { invalidOption, OPTION_NAMES } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import { checkPath, type FilePath } from "../../core/safe-writes/file-path";
import { PRIVATE_NAME, PUBLIC_NAME } from "../../core/secrets/encryption/format";
import { EnvtreeError } from "../../core/support/errors";
import { isWithin, toList } from "../../core/support/paths";
import { applyBaseline, type BaselineOptions, type BaselineReport } from "../../integrations/workspace/baseline";
import { directoriesOfRepository } from "../../integrations/workspace/env-files";
import { repositoryOf } from "../../integrations/workspace/git/git";
import { addFromShell, gatherSecrets } from "./gather";
import type { LeakEncoding } from "./matching/encodings";
import { Matcher } from "./matching/matcher";
import { searchLines } from "./matching/piecewise-search";
import {
  ContentAbsent,
  filesOfGit,
  filesOfPaths,
  followLfsPointer,
  type SearchedFile,
  stagedFiles,
} from "./searched-files";
import { plainSecretsIn } from "./secret-files";
import { SecretList } from "./secret-list";

/** The options of `findLeaks`. */
export interface FindLeaksOptions extends Options, BaselineOptions {
  /** Files and directories to search, even if git ignores them. Default: the files that git tracks or would add. */
  paths?: FilePath | readonly FilePath[];
  /** Searches what the next commit adds or changes, as git's index has it. Default: false. */
  staged?: boolean;
  /** Fetches the secrets behind references from the `secretStores`, and looks for them too. Default: false. */
  fetch?: boolean;
  /** Called before each file is searched. */
  onProgress?: (progress: { file: string; done: number; total: number }) => void;
}

/** A place where a secret stands. It never holds the value. */
export interface Leak {
  /** `LEAKED_SECRET` is a secret's value in a file. `SECRET_FILE` is a plain .env file or key file that git would keep. */
  code: "LEAKED_SECRET" | "SECRET_FILE";
  /** The absolute path of the file. */
  file: string;
  /** The line, from 1. */
  line: number;
  /** The key whose secret it is. */
  key: string;
  /** How the secret is written there. */
  encoding: LeakEncoding;
  /** Set if the value is staged as plain text, while the last commit holds its key encrypted. */
  wasEncrypted?: true;
}

/** A file that was not read, and that a baseline can accept, such as an image in Git LFS that CI never fetches. */
interface AbsentFile {
  code: "CONTENT_ABSENT";
  file: string;
  message: string;
  key?: undefined;
}

/** What `findLeaks` found. */
export interface LeakReport {
  /** No leak was found, and every file was read. */
  ok: boolean;
  /** The findings that no baseline accepts. */
  leaks: Leak[];
  /** The files that could not be searched, and the .env files whose secrets could not be read. */
  unreadable: { file: string; message: string }[];
  /** The keys whose values are too short or too common to look for. */
  skipped: string[];
  /** The encrypted files whose values were not looked for, as their key is not here. */
  undecrypted: string[];
  /** The keys whose secrets are in a store, and were not looked for. Present only if there are any. */
  unfetched?: string[];
  /** How many keys were looked for, and in how many files. */
  searched: { keys: number; files: number };
  /** What the baseline did, if there is one. */
  baseline?: BaselineReport;
}

/**
 * Looks for the real secrets of every package and mode in other files: as they are, escaped for JSON, JavaScript,
 * a URL or HTML, in hex and in base64.
 *
 * @example
 * const { ok, leaks } = findLeaks({ paths: [".next/static"] });
 */
export function findLeaks(options: FindLeaksOptions = {}): LeakReport {
  checkOptionNames(options, ["paths", "staged", "fetch", "onProgress", "baseline", "updateBaseline", ...OPTION_NAMES]);
  const { paths: given, staged = false, fetch = false, onProgress, baseline, updateBaseline, ...rest } = options;
  if (typeof staged !== "boolean") throw invalidOption("staged", "true or false");
  if (typeof fetch !== "boolean") throw invalidOption("fetch", "true or false");
  const settings = resolveSettings(rest);
  const { cwd, disk } = settings;
  const paths = toList(given).map((one) => checkPath(one, cwd));
  const root = repositoryOf(cwd, disk);
  const searchesGit = staged || !paths.length;
  if (searchesGit && !root)
    throw new EnvtreeError("INVALID_OPTION", `${cwd} is in no git repository. Name the paths to search.`);

  const list = new SecretList(settings, "search");
  // A copy of a .env file in a build is a finding, and no source.
  const gathered = gatherSecrets(settings, directoriesOfRepository(settings, { withoutBuilds: true }), list, fetch);
  const shellKeys = [...gathered.keys].map((key) => key.replace(PUBLIC_NAME, PRIVATE_NAME));
  addFromShell(gathered, shellKeys, settings);
  const isInPaths = (file: string): boolean => !paths.length || paths.some((one) => isWithin(one, file));
  const listFiles = (): SearchedFile[] => {
    if (!root || !searchesGit) return filesOfPaths(paths, gathered.sources);
    return staged ? stagedFiles(root).filter(({ file }) => isInPaths(file)) : filesOfGit(root);
  };
  const files = listFiles().map((searched) => followLfsPointer(searched, disk));

  const matcher = new Matcher(list.secrets);
  const failures = new Map(gathered.failures.map(({ file = "", reason }) => [file, reason]));
  const findings = files.flatMap((searched, done): (Leak | AbsentFile)[] => {
    const { file } = searched;
    onProgress?.({ file, done, total: files.length });
    try {
      const plain = searchesGit ? plainSecretsIn(searched, list, settings) : [];
      const found = searchLines(searched.pieces(), matcher, (secret) => list.isConfirmed(secret)).filter(
        ({ key, line }) => !plain.some((leak) => leak.key === key || leak.line === line),
      );
      return [
        ...plain.map((leak): Leak => ({ code: "SECRET_FILE", file, ...leak, encoding: "plain" })),
        ...found.map((leak): Leak => ({ code: "LEAKED_SECRET", file, ...leak })),
      ];
    } catch (error) {
      if (error instanceof ContentAbsent) return [{ code: "CONTENT_ABSENT", file, message: error.message }];
      if (!(error instanceof EnvtreeError)) throw error;
      failures.set(file, error.reason);
      return [];
    }
  });

  const searchedFiles = new Set(files.map(({ file }) => file));
  const absent = findings.filter(({ code }) => code === "CONTENT_ABSENT");
  const { fresh, baseline: accepted } = applyBaseline(
    {
      command: "find-leaks",
      cwd,
      disk,
      findings,
      entryOf: ({ code, file, key }) => ({ code, file, key }),
      // A run of git's files does not see a build's, but knows that an entry of a deleted file is stale.
      covers: ({ file = "" }) => searchedFiles.has(file) || (!staged && isInPaths(file) && !disk.has(file)),
    },
    { baseline, updateBaseline },
  );
  for (const finding of fresh) if (finding.code === "CONTENT_ABSENT") failures.set(finding.file, finding.message);
  return {
    ok: !fresh.length && !failures.size,
    leaks: fresh.filter((finding) => finding.code !== "CONTENT_ABSENT"),
    unreadable: [...failures].map(([file, message]) => ({ file, message })),
    skipped: list.skipped,
    undecrypted: gathered.undecrypted,
    ...(gathered.unfetched.size > 0 && { unfetched: [...gathered.unfetched].sort() }),
    searched: { keys: new Set(list.secrets.map(({ key }) => key)).size, files: files.length - absent.length },
    ...(accepted && { baseline: accepted }),
  };
}
