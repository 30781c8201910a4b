import { EnvText } from "../../core/edit/env-text";
import { changeOptionsFor } from "../../core/loader/change-options";
import { resolveSettings } from "../../core/resolve/options/settings";
import type { RotationOptions } from "../../core/safe-writes/backups";
import { checkPath } from "../../core/safe-writes/file-path";
import { type EditResult, editTexts } from "../../core/safe-writes/files";
import { SHARED_MODE } from "../../core/safe-writes/replace";
import { type ChangeSummary, summarize } from "../../core/safe-writes/summary";
import { realPath, writing } from "../../core/safe-writes/system";
import { keyMasker } from "../../core/secrets/masking";
import { conceal } from "../../core/support/printable";
import { OptionalKeys } from "../check/optional-keys";
import { PackageReads } from "../scan/package-reads";
import { changeFor, type SyncJob } from "./change";
import { heldBackKeys } from "./commented-keys";
import { presentIn } from "./key-blocks";
import { checkSyncOptions, type SyncOptions } from "./options";
import { proseText } from "./reconcile";
import type { RemoteOptions } from "./remote/fetch";
import { type LoadedSource, loadFile, loadSource, rememberSources, textsOf } from "./sources";
import { ignoreNewFiles } from "./targets/ignoring";
import { planFor, type SyncPair } from "./targets/pairs";
import { hiddenByNewFile, warn } from "./warnings";

/**
 * What a sync did to one file. It holds keys and never a value. `added` includes the keys that were added commented
 * out, and `updated` those whose comments were refreshed.
 */
export interface SyncResult extends ChangeSummary {
  /** The source's path, or its address without the query. Of several examples, the one whose values win. */
  from: string;
  /** Those of `added` that arrived commented out, as their values would have changed what the program gets. */
  commentedOut?: string[];
  /** Present if git tracks the file and it was left alone, though it is out of date: the keys that it lacks. */
  lacking?: string[];
  /** The .gitignore that got a line for the new file or, in a dry run, would. */
  ignoredIn?: string;
}

/** What `sync` returns, and what `envtree sync --json` prints. */
export interface SyncReport {
  /** Whether any file changed or, in a dry run, would. */
  changed: boolean;
  /** One for each target. */
  files: SyncResult[];
}

export interface SyncDetails {
  edit: EditResult;
  sources: string[];
  generated: string[];
  /** The keys that were held back because the program runs from committed files. */
  unneeded: string[];
  /** The file is missing, and would have held only comments. */
  isNotCreated: boolean;
}

/** What the command shows beyond the public report. */
export interface SyncRun {
  report: SyncReport;
  /** One for each of the report's files, with its texts. */
  details: SyncDetails[];
  notes: string[];
}

/** The options that only the service passes. */
type ServiceExtras = RotationOptions & Pick<RemoteOptions, "pauses">;

/**
 * Adds the keys that a .env file lacks, from its example or from an address. No value that is there changes, unless
 * `apply` or `prune` asks for it. All of the targets change, or none, and each changed file is backed up first.
 *
 * @throws {EnvtreeError} `FILE_NOT_FOUND` without an example, `FETCH_FAILED` for an address that gives no .env file.
 * @example
 * ```js
 * import { sync } from "envtree/sync";
 *
 * const { files } = await sync({ workspace: true, dryRun: true });
 * for (const { path, added } of files) console.log(path, added);
 * ```
 */
export async function sync(options: SyncOptions = {}): Promise<SyncReport> {
  return (await runSync(options)).report;
}

export async function runSync(options: SyncOptions, extras: ServiceExtras = {}): Promise<SyncRun> {
  const resolverOptions = checkSyncOptions(options);
  const settings = resolveSettings(resolverOptions);
  const dryRun = options.dryRun || options.check;
  const { pairs, notes, warnings } = planFor(options, resolverOptions, settings);
  warn(warnings, settings);
  const apply = options.apply === undefined ? undefined : checkPath(options.apply, settings.cwd);
  const steps = {
    ...options,
    applied: apply === undefined ? undefined : loadFile(apply, settings),
    commented: options.commented ?? pairs[0]?.source instanceof URL,
  };

  const jobs = await jobsFor(pairs, (pair) => loadSource(pair, options, settings, extras));
  if (!options.toExample && options.create !== false) {
    const isBlank = steps.commented && !steps.applied;
    for (const job of jobs) job.warningsIfCreated = hiddenByNewFile(job.target, resolverOptions, settings, isBlank);
  }
  if (!steps.toExample && !steps.commented) {
    const optionalKeys = new OptionalKeys(new PackageReads(settings.cwd, settings.disk));
    const byTarget = new Map(jobs.map((job) => [job.target, job]));
    for (const job of jobs) job.heldBack = heldBackKeys(job, byTarget, optionalKeys, options.commented === false);
  }
  const edits = editTexts(new Map(jobs.map((job) => [job.target, changeFor(job, steps, settings)])), {
    ...changeOptionsFor(settings),
    dryRun,
    create: options.create !== false,
    newMode: options.toExample ? SHARED_MODE : undefined,
    backup: options.backup !== false,
    backupDir: options.backupDir === undefined ? undefined : checkPath(options.backupDir, settings.cwd),
    rotate: extras.rotate,
    ...(options.toExample && { copyFrom: undefined }),
  });

  const done = jobs.map((job, index) => ({ ...job, edit: edits[index] as EditResult }));
  if (!dryRun && !options.toExample)
    for (const { sources, edit } of done) rememberSources(sources, edit, options.comments);
  const made = options.toExample ? [] : done.filter(({ edit }) => edit.created).map(({ target }) => target);
  const { ignoredIn, failures } = ignoreNewFiles(made, settings.disk, dryRun);
  const files = done.map(
    ({ target, sources, edit, commentedOut, lacking }): SyncResult => ({
      from: sources[0].from,
      ...describe(edit, sources, options.comments),
      ...(edit.changed && commentedOut.length > 0 && { commentedOut: commentedOut.map(conceal) }),
      ...(lacking && { lacking }),
      ...(ignoredIn.has(target) && { ignoredIn: ignoredIn.get(target) }),
    }),
  );
  return {
    report: { changed: files.some(({ changed }) => changed), files },
    details: done.map(({ edit, sources, generated, commentedOut, heldBack, isNotCreated = false }) => ({
      edit,
      generated,
      isNotCreated,
      unneeded: commentedOut.filter((key) => heldBack?.unneeded.has(key)).map(conceal),
      sources: sources.map(({ from }) => from),
    })),
    notes: [...notes, ...failures],
  };
}

/** Pairs that share a target, perhaps through links, make one job. */
async function jobsFor(pairs: SyncPair[], load: (pair: SyncPair) => Promise<LoadedSource>): Promise<SyncJob[]> {
  const byRealPath = new Map<string, SyncJob>();
  for (const pair of pairs) {
    const { target, settings, isLeftAlone = false } = pair;
    const real = writing(target, () => realPath(target));
    const source = await load(pair);
    const known = byRealPath.get(real);
    if (known) known.sources.push(source);
    else
      byRealPath.set(real, {
        target,
        sources: [source],
        settings,
        isLeftAlone,
        warningsIfCreated: [],
        generated: [],
        commentedOut: [],
      });
  }
  return [...byRealPath.values()];
}

function describe(edit: EditResult, loaded: SyncJob["sources"], withComments = false): ChangeSummary {
  const [sources, strongest] = [textsOf(loaded), loaded[0].source];
  const [before, after] = [new EnvText(edit.before), new EnvText(edit.after)];
  const summary = summarize(edit, before, after);
  const [was, is] = [presentIn(before, strongest), presentIn(after, strongest)];
  const shown = keyMasker([...sources, after]);
  const keys = [...is.keys()].filter((key) => sources.some((source) => source.definitions.has(key)));
  const newKeys = keys.filter((key) => !was.has(key));
  const isRefreshed = (key: string): boolean =>
    was.has(key) && proseText(before, was.get(key)) !== proseText(after, is.get(key));
  return {
    ...summary,
    added: [...new Set([...summary.added, ...newKeys.map(shown)])],
    updated: [...new Set([...summary.updated, ...(withComments ? keys.filter(isRefreshed).map(shown) : [])])],
  };
}
