// `envtree scan --turbo`: whether Turborepo hashes and passes what each package's task reads.

import { Disk } from "../../../core/resolve/disk";
import { resolveSettings } from "../../../core/resolve/options/settings";
import { checkOptions } from "../../../core/resolve/options/table";
import type { Options } from "../../../core/resolve/options/types";
import { changeFiles, type TextChange } from "../../../core/safe-writes/change";
import { SHARED_MODE } from "../../../core/safe-writes/replace";
import { EnvtreeError } from "../../../core/support/errors";
import { groupBy } from "../../../core/support/groups";
import { isWithin } from "../../../core/support/paths";
import { didYouMean } from "../../../core/support/suggest";
import { applyBaseline, type BaselineOptions, type BaselineReport } from "../../../integrations/workspace/baseline";
import type { Package } from "../../../integrations/workspace/package";
import { workspaceOf } from "../../../integrations/workspace/workspace";
import { Declarations } from "../declarations";
import { PackageReads, unparsedAmong } from "../package-reads";
import type { ScanReport } from "../scan-types";
import { additionsFor, type ListAddition, withAdditions } from "./additions";
import { TurboConfig } from "./config";
import { type ExaminedTask, findingsOf, type TurboFinding, unusedKeyFindings } from "./findings";
import { needsOf } from "./task-needs";

export interface TurboOptions extends Options, BaselineOptions {
  tasks?: string[];
  workspace?: boolean;
  write?: boolean;
  dryRun?: boolean;
}

export interface TurboReport extends Pick<ScanReport, "unparsed"> {
  /** Whether no task lacks a key, a file or the mode, before any write. Unused keys do not count. */
  ok: boolean;
  /** The tasks that were examined, as `package#task`. */
  tasks: string[];
  findings: TurboFinding[];
  changes: { path: string; created: boolean; additions: Omit<ListAddition, "file">[] }[];
  baseline?: BaselineReport;
}

export function scanTurbo(given: TurboOptions): TurboReport {
  const { tasks = ["build"], workspace, write, dryRun, baseline: baselineFile, updateBaseline, ...rest } = given;
  const options = checkOptions(rest);
  const disk = new Disk();
  const { cwd } = resolveSettings(options, { disk });
  const { root, packages } = workspaceOf(cwd, disk);
  const reads = new PackageReads(cwd, disk);
  const config = new TurboConfig(root.directory, reads.graph, disk);
  // At the root, turbo itself runs every package.
  const here = workspace ? undefined : packages.findLast(({ directory }) => isWithin(directory, cwd));
  const targets = here ? [here] : [root, ...packages];

  const examined = [...new Set(tasks)].flatMap((name) => examineTasks(name, targets, config, reads, options));
  const results = examined.map((packageTask) => ({ packageTask, findings: findingsOf(packageTask, config) }));
  const gaps = results.flatMap(({ packageTask, findings }) =>
    findings.map((finding) => ({ finding, target: packageTask.target })),
  );
  const { fresh, baseline } = applyBaseline(
    {
      command: "scan --turbo",
      cwd,
      disk,
      findings: gaps,
      entryOf: ({ finding, target }) => ({
        code: finding.code,
        key: `${finding.task}#${finding.name}`,
        package: target.directory,
      }),
      covers: (entry) =>
        (!here || entry.package === here.directory) && tasks.some((name) => entry.key?.startsWith(`${name}#`)),
    },
    { baseline: baselineFile, updateBaseline },
  );
  const isFresh = new Set(fresh);
  for (const gap of gaps) if (!isFresh.has(gap)) gap.finding.accepted = true;

  const unused = unusedKeyFindings(examined, !here, config, reads, new Declarations(options, disk));
  const additions = write || dryRun ? additionsFor(results, config) : [];
  return {
    ok: !fresh.length,
    tasks: examined.map(({ target, name }) => `${target.name}#${name}`),
    findings: [
      ...gaps.map(({ finding }) => finding).sort((a, b) => Number(!a.changesOutput) - Number(!b.changesOutput)),
      ...unused,
    ],
    changes: apply(additions, dryRun),
    unparsed: unparsedAmong(examined.flatMap(({ target }) => reads.sourcesOf(target.directory))),
    ...(baseline && { baseline }),
  };
}

function examineTasks(
  name: string,
  targets: Package[],
  config: TurboConfig,
  reads: PackageReads,
  options: Options,
): ExaminedTask[] {
  const defined = targets.flatMap((target) => {
    const task = config.taskOf(target, name);
    return task ? { target, name, task } : [];
  });
  if (!defined.length && !config.graph.packages.some((target) => config.taskOf(target, name))) {
    const known = Object.keys(config.root.tasks).map((key) => key.replace(/^.*#/, ""));
    const message = `has no task ${name}.${didYouMean(name, known) || " Name one with --task."}`;
    throw new EnvtreeError("INVALID_OPTION", message, { file: config.root.file });
  }
  return defined.flatMap((packageTask) => {
    const needs = needsOf(packageTask, config.directory, reads, options);
    return needs ? { ...packageTask, needs } : [];
  });
}

/** Changes all of the files, or none. */
function apply(additions: ListAddition[], dryRun: boolean | undefined): TurboReport["changes"] {
  const byFile = groupBy(additions, ({ file }) => file);
  const changes = [...byFile].map(([file, own]): [string, TextChange] => [
    file,
    (text, exists) => withAdditions(text, exists, own),
  ]);
  return changeFiles(new Map(changes), { create: true, newMode: SHARED_MODE, dryRun }).map(({ path, created }) => ({
    path,
    created,
    additions: (byFile.get(path) ?? []).map(({ task, list, items }) => ({ task, list, items })),
  }));
}
