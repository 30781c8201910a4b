// The findings that a repository has accepted for now. One file holds a list for each command.

import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { invalidOption } from "../../core/resolve/options/table";
import { defaultWalk } from "../../core/resolve/walk";
import { changeFile } from "../../core/safe-writes/change";
import { checkPath } from "../../core/safe-writes/file-path";
import { SHARED_MODE } from "../../core/safe-writes/replace";
import { EnvtreeError } from "../../core/support/errors";
import { slashedPath } from "../../core/support/paths";
import { isRecord } from "../../core/support/values";

export const BASELINE_NAME = "envtree-baseline.json";
const VERSION = 1;
const FIELDS = ["file", "package", "mode", "key", "code"] as const;

/** The options of the commands that can accept known findings. */
export interface BaselineOptions {
  /**
   * The file of accepted findings, or false to use none.
   * Default: `envtree-baseline.json` at the workspace's root, if it is there.
   */
  baseline?: string | URL | false;
  /** Records the present findings in the baseline, and so accepts them. Default: false. */
  updateBaseline?: boolean;
}

/** What tells one finding from another. It has no value and no line number, so that it outlasts edits. */
export interface BaselineEntry {
  /** The rule that found it. */
  code: string;
  /** An absolute path. The baseline holds it relative to the workspace's root. */
  file?: string;
  /** The key that it concerns, if any. */
  key?: string;
  /** The directory of the package, for a finding that depends on it. */
  package?: string;
  /** The mode, for a finding that depends on it. */
  mode?: string;
}

/** What the baseline did in one run. */
export interface BaselineReport {
  /** The baseline's absolute path. */
  file: string;
  /** How many findings it accepts. They are left out of the report. */
  accepted: number;
  /** Entries that match no finding any more. An update removes them. */
  stale: BaselineEntry[];
  /** Whether this run recorded its findings. */
  updated: boolean;
}

export interface BaselineRun<Finding> {
  /** The command's name, which is that of its list in the file. */
  command: string;
  cwd: string;
  disk: Disk;
  findings: readonly Finding[];
  /** A key that may not be shown must not be in the entry. Findings with equal entries are counted. */
  entryOf(finding: Finding): BaselineEntry;
  /**
   * Whether this run would have found the entry, were it still true. A run in one package neither calls the other
   * packages' entries stale nor removes them. Default: every entry.
   */
  covers?(entry: BaselineEntry): boolean;
}

type StoredEntry = BaselineEntry & { count?: number };
type Stored = Record<string, unknown>;

/** Gives the findings that the baseline does not accept. `baseline` is undefined where there is none. */
export function applyBaseline<Finding>(
  run: BaselineRun<Finding>,
  options: BaselineOptions,
): { fresh: Finding[]; baseline?: BaselineReport } {
  const { command, cwd, disk, findings, entryOf, covers = () => true } = run;
  const { baseline: named, updateBaseline = false } = options;
  if (typeof updateBaseline !== "boolean") throw invalidOption("updateBaseline", "true or false");
  if (named === false && updateBaseline) throw invalidOption("baseline", 'a file when "updateBaseline" is on');
  if (named === false) return { fresh: [...findings] };
  const root = baselineRoot(cwd, disk);
  const file = named === undefined ? path.join(root, BASELINE_NAME) : checkPath(named, cwd);
  const toStored = (finding: Finding): StoredEntry =>
    withPaths(entryOf(finding), (given) => slashedPath(root, given) || ".");
  const fromStored = (entry: StoredEntry): BaselineEntry => withPaths(entry, (given) => path.resolve(root, given));

  if (updateBaseline) {
    const update = (text: string): string => {
      const stored = parse(text, file);
      const kept = listOf(stored, command, file).filter((entry) => !covers(fromStored(entry)));
      const entries = new Map([...tally(kept), ...tally(findings.map(toStored))]);
      return serialize({ ...stored, [command]: [...entries.keys()].sort().map((id) => entries.get(id)) }, text);
    };
    changeFile(file, update, { create: true, newMode: SHARED_MODE });
    return { fresh: [], baseline: { file, accepted: findings.length, stale: [], updated: true } };
  }

  if (named === undefined && !disk.find(file)) return { fresh: [...findings] };
  const text = disk.text(file);
  if (text === undefined) throw invalid(file, "is missing or cannot be read. Make it with --update-baseline.");
  const left = tally(listOf(parse(text, file), command, file));
  const fresh = findings.filter((finding) => {
    const entry = left.get(identityOf(toStored(finding)));
    return !entry || entry.count-- <= 0;
  });
  const unmatched = [...left.values()].filter(({ count }) => count > 0);
  const stale = unmatched.map(fromStored).filter(covers);
  return { fresh, baseline: { file, accepted: findings.length - fresh.length, stale, updated: false } };
}

/** The workspace's root, else the repository's, else the nearest package. No package is listed to find it. */
export function baselineRoot(cwd: string, disk: Disk): string {
  const { directories, endedBy } = defaultWalk(cwd, disk);
  const isWorkspace = (directory: string): boolean =>
    disk.has(path.join(directory, "pnpm-workspace.yaml")) || Boolean(disk.manifestIn(directory)?.fields?.workspaces);
  const fallback = endedBy === "repository" ? directories.at(-1) : directories.find((one) => disk.manifestIn(one));
  return directories.find(isWorkspace) ?? fallback ?? cwd;
}

function withPaths({ code, file, key, package: directory, mode }: BaselineEntry, convert: (given: string) => string) {
  const entry = { code, file: file && convert(file), key, package: directory && convert(directory), mode };
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => value)) as unknown as BaselineEntry;
}

const identityOf = (entry: BaselineEntry): string => FIELDS.map((field) => entry[field] ?? "").join("\0");

function tally(entries: StoredEntry[]): Map<string, Required<Pick<StoredEntry, "count">> & BaselineEntry> {
  const counted = new Map<string, BaselineEntry & { count: number }>();
  for (const entry of entries) {
    const id = identityOf(entry);
    counted.set(id, { ...entry, count: (counted.get(id)?.count ?? 0) + (entry.count ?? 1) });
  }
  return counted;
}

function parse(text: string, file: string): Stored {
  if (!text.trim()) return { version: VERSION };
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    throw invalid(file, "is not valid JSON. Repair it, or delete it and run --update-baseline.");
  }
  if (!isRecord(stored) || typeof stored.version !== "number")
    throw invalid(file, "is not a baseline, as it has no version number. Name another file.");
  if (stored.version !== VERSION)
    throw invalid(file, `has the format version ${stored.version}, and this envtree reads ${VERSION}. Update envtree.`);
  return stored;
}

function listOf(stored: Stored, command: string, file: string): StoredEntry[] {
  const isEntry = (entry: unknown): boolean =>
    isRecord(entry) &&
    entry.code !== undefined &&
    FIELDS.every((field) => entry[field] === undefined || typeof entry[field] === "string") &&
    (entry.count === undefined || (Number.isInteger(entry.count) && Number(entry.count) > 0));
  const list = stored[command] ?? [];
  if (Array.isArray(list) && list.every(isEntry)) return list;
  throw invalid(file, `its "${command}" is not a list of findings. Remove that list, and run --update-baseline.`);
}

/** A formatter or git may have changed the layout of the present text, so equal content leaves it alone. */
function serialize({ version, ...lists }: Stored, present: string): string {
  const sorted = Object.entries(lists).sort(([one], [other]) => (one < other ? -1 : 1));
  const withoutOnes = (name: string, value: unknown): unknown => (name === "count" && value === 1 ? undefined : value);
  const text = JSON.stringify({ version, ...Object.fromEntries(sorted) }, withoutOnes, 2);
  const isSame = present.trim() && JSON.stringify(JSON.parse(present.replace(/^\ufeff/, "")), null, 2) === text;
  return isSame ? present : `${text}\n`;
}

function invalid(file: string, message: string): EnvtreeError {
  return new EnvtreeError("INVALID_BASELINE", message, { file });
}
