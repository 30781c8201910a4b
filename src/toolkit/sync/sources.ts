// Reads the source of a sync, from a file or an address.
import { EnvText } from "../../core/edit/env-text";
import { parseEnvFile } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import {
  hasOwnFolder,
  readCached,
  readCommentRecord,
  storeCached,
  storeCommentRecord,
} from "../../core/safe-writes/fetch-cache";
import type { EditResult } from "../../core/safe-writes/files";
import type { Diagnostic } from "../../core/support/diagnostics";
import { readBytes } from "../../core/support/read-bytes";
import { commentLinesOf, formerComments } from "./copied-comments";
import { keysInFile } from "./key-blocks";
import type { NamedSource } from "./new-values";
import type { SyncOptions } from "./options";
import { showAddress, tokenFor } from "./remote/address";
import { fetchRemote, type RemoteOptions } from "./remote/fetch";
import type { Pair } from "./targets/pairs";
import { warn } from "./warnings";

export interface LoadedSource extends NamedSource {
  warned: Diagnostic[];
  /** With `comments`: the comment lines that this source once had. */
  former?: string[];
  /** The keys that another file has, and the target therefore does not need. */
  declared?: string[];
  /** To be called once the target has taken it. */
  keep?: () => void;
}

export const textsOf = (loaded: LoadedSource[]): EnvText[] => loaded.map(({ source }) => source);

export async function loadSource(
  pair: Pair,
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
    former: options.comments ? [...(loaded.former ?? []), ...formerComments(target, source, disk)] : undefined,
    declared: coveredBy?.flatMap((file) => keysInFile(file, disk)),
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
  const keep = fetched.etag && fetched !== cached ? () => storeCached(target, address, fetched) : undefined;
  const former = cached && commentLinesOf(new EnvText(parseEnvFile(target, cached.bytes, encoding).text));
  return { ...parsed(showAddress(address), fetched.bytes, settings), keep, former };
}

/** What the file would warn of on loading is said before its values are taken. */
function parsed(from: string, bytes: Buffer, settings: Settings): LoadedSource {
  const { text, diagnostics } = parseEnvFile(from, bytes, settings.encoding);
  warn(diagnostics, settings);
  return { from, source: new EnvText(text), warned: diagnostics };
}

/** A plain sync leaves no `.envtree` folder for the record alone: it is kept where there is one. */
export function rememberSources(
  loaded: LoadedSource[],
  { path: target, after }: EditResult,
  withComments = false,
): void {
  for (const { keep } of loaded) keep?.();
  if (!withComments && !hasOwnFolder(target)) return;
  const inTarget = new Set(commentLinesOf(new EnvText(after)));
  const copied = [...readCommentRecord(target), ...textsOf(loaded).flatMap(commentLinesOf)];
  storeCommentRecord(
    target,
    copied.filter((line) => inTarget.has(line)),
  );
}
