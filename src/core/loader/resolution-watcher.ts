// Keeps a resolution up to date with its files.
// It polls: file events cannot follow a file that is not there yet, a replaced link or a mounted folder everywhere.

import fs from "node:fs";
import path from "node:path";
import { Disk } from "../resolve/disk";
import type { Evaluation, Resolution } from "../resolve/evaluate";
import { placeInMainCheckout } from "../resolve/git/main-worktree";
import type { Settings } from "../resolve/options/settings";
import { possibleCandidates } from "../resolve/rank";
import { resolveAndReport, resolveRequiringFiles } from "../resolve/resolve";
import { scopeOf } from "../resolve/scope/scope";
import { defaultWalk } from "../resolve/walk";
import { evaluateWithSecrets } from "../resolve/with-secrets";
import { keyFilesFor } from "../secrets/encryption/keyring";
import type { BackgroundStarts } from "../secrets/stores/providers/runner";
import type { Diagnostic, DiagnosticCode } from "../support/diagnostics";
import { EnvtreeError, systemCode } from "../support/errors";
import { printWarning } from "../support/stderr";

/** The keys that a reload changed. */
export interface EnvChange {
  /** The keys that are new. */
  added: string[];
  /** The keys that have another value. */
  changed: string[];
  /** The keys that are gone. */
  removed: string[];
  /** The environment as it is now. */
  resolution: Resolution;
}

/** With `otherModes`, a file of one of those modes may change which mode is loaded. */
type WatchedSettings = Settings & { otherModes?: string[] };

const INTERVAL = 150;
/** What a file looks like when it is saved half typed. */
const BROKEN: DiagnosticCode[] = [
  "UNCLOSED_QUOTE",
  "INVALID_LINE",
  "MERGE_CONFLICT",
  "NUL_CHARACTER",
  "QUOTE_SPANS_KEYS",
  "BROKEN_LINK",
  "ENCRYPTED_VALUE",
  "WRONG_KEY",
  "DAMAGED_VALUE",
];

export class ResolutionWatcher {
  /** The last good run. */
  evaluation: Evaluation;
  #files: string[];
  /** The state of the files just before they were last read. */
  #readState: string;

  constructor(
    private readonly getSettings: (disk: Disk) => WatchedSettings,
    firstResolve = resolveAndReport,
    private readonly pipes = new Map<string, Buffer>(),
  ) {
    const settings = getSettings(new Disk(pipes));
    this.#files = filesOf(settings);
    this.#readState = stateOf(this.#files);
    this.evaluation = firstResolve(settings);
  }

  /** Calls `listener` after each change, until the function that this returns is called. */
  start(listener: (change: EnvChange) => void, keepAlive = true): () => void {
    const stopping = new AbortController();
    const reloadInBackground = (background: BackgroundStarts): void => {
      let change: EnvChange | undefined;
      try {
        change = this.reload(background);
      } catch (thrown) {
        if (!(thrown instanceof Promise)) throw thrown;
        // A secret store has yet to answer.
        thrown.then(() => stopping.signal.aborted || reloadInBackground(background));
      }
      if (change) listener(change);
    };
    let lastState = this.#readState;
    const timer = setInterval(() => {
      const state = stateOf(this.#files);
      // An editor may empty a file before it fills it, so a change counts once the files are at rest.
      const isAtRest = state === lastState;
      lastState = state;
      if (isAtRest && state !== this.#readState) reloadInBackground({ ended: new Map(), signal: stopping.signal });
    }, INTERVAL);
    if (!keepAlive) timer.unref();
    return () => {
      clearInterval(timer);
      stopping.abort();
    };
  }

  /** Undefined if no value changed, or if the files are broken. */
  reload(background?: BackgroundStarts): EnvChange | undefined {
    const before = this.evaluation;
    this.#readState = stateOf(this.#files);
    try {
      const disk = new Disk(this.pipes);
      assertOptionsReadable(before.settings, disk);
      const settings = this.getSettings(disk);
      assertStillScoped(before, settings);
      this.#files = filesOf(settings);
      const evaluation = evaluateWithSecrets(settings, { background });
      const fault = newFault(before.resolution.diagnostics, evaluation.resolution.diagnostics);
      if (fault) throw new EnvtreeError("INVALID_LINE", fault.message, fault);
      // A `path` that was never there is no new fault.
      this.evaluation = (
        evaluation.fileErrors.length > before.fileErrors.length ? resolveRequiringFiles : resolveAndReport
      )(settings, evaluation);
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      const { reason, file, line, column, key } = error;
      const message = `${reason} The last good values stay in force.`;
      (before.settings.onWarning ?? printWarning)({ code: "RELOAD_FAILED", message, file, line, column, key });
    }
    return changeBetween(before.resolution, this.evaluation.resolution);
  }
}

/** Options come from the default walk, even if they then bound it. */
function manifestDirectories({ walk, cwd, disk }: Settings): string[] {
  return [...new Set([...walk.directories, ...defaultWalk(cwd, disk).directories])];
}

/** Going on without the options of a half-typed package.json would drop `scoped`, and hand out every secret. */
function assertOptionsReadable(before: Settings, disk: Disk): void {
  for (const directory of manifestDirectories(before)) {
    const old = before.disk.manifestIn(directory);
    if (old?.fields?.envtree && !disk.manifestIn(directory)?.fields)
      throw new EnvtreeError("INVALID_OPTION", "held envtree's options, and is now missing or not valid JSON.", {
        file: old.file,
      });
  }
}

/** A package without an example gets every key, and an example is often gone only while a branch is checked out. */
function assertStillScoped({ scope }: Evaluation, settings: Settings): void {
  if (!scope || !settings.scoped || scopeOf(settings)) return;
  const message = 'is gone, so the option "scoped" would withhold nothing. Restore it, or restart.';
  throw new EnvtreeError("FILE_NOT_FOUND", message, { file: scope.example });
}

function filesOf(settings: WatchedSettings): string[] {
  const manifests = manifestDirectories(settings).map((directory) => path.join(directory, "package.json"));
  const modes = [settings.mode, ...(settings.otherModes ?? [])];
  const files = modes.flatMap((mode) => possibleCandidates({ ...settings, mode })).map((candidate) => candidate.path);
  return [
    ...files,
    ...files.flatMap((file) => placeInMainCheckout(file, settings) ?? []),
    ...manifests,
    ...(settings.scoped ? [path.join(settings.cwd, ".env.example"), ...(scopeOf(settings)?.examples ?? [])] : []),
    ...keyFilesFor(path.join(settings.cwd, ".env"), settings),
  ];
}

function stateOf(files: string[]): string {
  const states = files.map((file) => {
    try {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : stats?.ino;
    } catch (error) {
      return systemCode(error);
    }
  });
  return states.join();
}

function newFault(before: Diagnostic[], after: Diagnostic[]): Diagnostic | undefined {
  const count = (list: Diagnostic[], { code, file }: Diagnostic): number =>
    list.filter((other) => other.code === code && other.file === file).length;
  return after.find((found) => BROKEN.includes(found.code) && count(after, found) > count(before, found));
}

function changeBetween({ env: before }: Resolution, resolution: Resolution): EnvChange | undefined {
  const after = resolution.env;
  const added = Object.keys(after).filter((key) => !Object.hasOwn(before, key));
  const changed = Object.keys(after).filter((key) => Object.hasOwn(before, key) && before[key] !== after[key]);
  const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  return added.length || changed.length || removed.length ? { added, changed, removed, resolution } : undefined;
}
