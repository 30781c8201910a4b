// Reads the source of a sync, from a file or an address.
import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import type { Disk } from "../../core/resolve/disk";
import { parseEnvFile } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import type { EditResult } from "../../core/safe-writes/files";
import type { Diagnostic } from "../../core/support/diagnostics";
import { readBytes } from "../../core/support/read-bytes";
import { repositoryOf, runGit } from "../../integrations/workspace/git/git";
import { hasOwnFolder, readCached, readCommentRecord, storeCached, storeCommentRecord } from "./cache";
import { commentLinesOf, keysInFile } from "./key-blocks";
import type { NamedSource } from "./new-values";
import type { SyncOptions } from "./options";
import { showAddress, tokenFor } from "./remote/address";
import { fetchRemote, type RemoteOptions } from "./remote/fetch";
import type { SyncPair } from "./targets/pairs";
import { warn } from "./warnings";

/** How many of an example's commits are searched for its former comments. */
const HISTORY_DEPTH = 500;

export interface LoadedSource extends NamedSource {
  warnings: Diagnostic[];
  /** With `comments`: the comment lines that this source once had. */
  formerComments?: string[];
  /** The keys that another file has, and the target therefore does not need. */
  declaredElsewhere?: string[];
  /** Stores a download for the next request. It is called once the target is written. */
  storeInCache?: () => void;
}

export const textsOf = (loaded: LoadedSource[]): EnvText[] => loaded.map(({ source }) => source);

export async function loadSource(
  pair: SyncPair,
  options: SyncOptions,
  settings: Settings,
  extras: Pick<RemoteOptions, "pauses">,
): Promise<LoadedSource> {
  const { source, target, outranked, coveredBy } = pair;
  const { disk, encoding } = settings;
  const loaded =
    typeof source === "string" ? loadFile(source, settings) : await download(source, target, options, settings, extras);
  return {
    ...loaded,
    outranked: outranked === undefined ? undefined : new EnvText(disk.envFile(outranked, encoding).text),
    formerComments: options.comments
      ? [...(loaded.formerComments ?? []), ...commentHistory(target, source, disk)]
      : undefined,
    declaredElsewhere: coveredBy?.flatMap((file) => keysInFile(file, disk)),
  };
}

export function loadFile(file: string, settings: Settings): LoadedSource {
  return parsed(file, readBytes(file), settings);
}

async function download(
  address: URL,
  target: string,
  { tokenEnv, timeout, signal }: SyncOptions,
  settings: Settings,
  { pauses }: Pick<RemoteOptions, "pauses">,
): Promise<LoadedSource> {
  const { shell, encoding } = settings;
  const cached = readCached(target, address);
  const token = tokenFor(address, tokenEnv, shell);
  const fetched = await fetchRemote(address, { shell, token, cached, pauses, timeout, signal });
  const storeInCache = fetched.etag && fetched !== cached ? () => storeCached(target, address, fetched) : undefined;
  const formerComments = cached && commentLinesOf(new EnvText(parseEnvFile(target, cached.bytes, encoding).text));
  return { ...parsed(showAddress(address), fetched.bytes, settings), storeInCache, formerComments };
}

/** Gives the warnings that a load of the file would give, before its values are copied. */
function parsed(from: string, bytes: Buffer, settings: Settings): LoadedSource {
  const { text, diagnostics } = parseEnvFile(from, bytes, settings.encoding);
  warn(diagnostics, settings);
  return { from, source: new EnvText(text), warnings: diagnostics };
}

/** Stores the downloads, and which comments were copied. Only `comments` creates a `.envtree` folder for that record. */
export function rememberSources(
  loaded: LoadedSource[],
  { path: target, after }: EditResult,
  withComments = false,
): void {
  for (const { storeInCache } of loaded) storeInCache?.();
  if (!withComments && !hasOwnFolder(target)) return;
  const inTarget = new Set(commentLinesOf(new EnvText(after)));
  const copied = [...readCommentRecord(target), ...textsOf(loaded).flatMap(commentLinesOf)];
  storeCommentRecord(
    target,
    copied.filter((line) => inTarget.has(line)),
  );
}

/** The lines that a source had when the target last took its comments, and at any of its commits. Others are notes. */
function commentHistory(target: string, source: string | URL, disk: Disk): string[] {
  return [...readCommentRecord(target), ...(typeof source === "string" ? committedComments(source, disk) : [])];
}

function committedComments(file: string, disk: Disk): string[] {
  const directory = path.dirname(file);
  if (!repositoryOf(directory, disk)) return [];
  // The repository's config may name programs for diffs and signatures, and none of them is to run.
  const plain = ["--no-ext-diff", "--no-textconv", "--no-show-signature", "--no-color", "--format=", "--unified=0"];
  const args = ["log", "--patch", `--max-count=${HISTORY_DEPTH}`, ...plain, "--", `:(literal)${path.basename(file)}`];
  const patches = runGit(directory, args, { disk }).stdout?.toString() ?? "";
  return [...patches.matchAll(/^[+-][ \t]*(#.*)/gm)].map(([, line = ""]) => line.trim());
}
