import path from "node:path";
import { compareText } from "../../core/edit/operations/key-order";
import { Disk } from "../../core/resolve/disk";
import { parseEnvText } from "../../core/resolve/env-file";
import { resolveSettings } from "../../core/resolve/options/settings";
import { checkOptions } from "../../core/resolve/options/table";
import { exampleFilesIn } from "../../core/resolve/scope/example-files";
import { secrecyOf, secretsIn } from "../../core/secrets/classify";
import { keyMasker } from "../../core/secrets/masking";
import { remember } from "../../core/support/memo";
import { isWithin } from "../../core/support/paths";
import { applyBaseline } from "../../integrations/workspace/baseline";
import { innerExampleFolder, namedExample } from "../../integrations/workspace/examples/examples";
import { type Package, packageAt } from "../../integrations/workspace/package";
import { workspaceIfReadable, workspaceOf } from "../../integrations/workspace/workspace";
import type { Field } from "../contract/contract";
import { describeCondition } from "../contract/value-rules";
import { Declarations, hostsOf } from "./declarations";
import { type ScannedKey, writeExamples } from "./examples/example-plan";
import { placeKey } from "./flow/read-log";
import {
  type KeyUsage,
  needOf,
  PackageReads,
  type Source,
  unparsedAmong,
  untracedAmong,
  usageOf,
} from "./package-reads";
import type { ScannedVariable, ScanOptions, ScanReport } from "./scan-types";
import { isGivenByHost, isSystemKey } from "./system-keys";
import { unusedNames } from "./unused";

export const UNDECLARED_KEY = "UNDECLARED_KEY";

/**
 * Finds the variables that the source reads, and compares them with the example files. It needs no .env file.
 *
 * @example
 * const { variables } = scan({ workspace: true });
 * for (const { name, status } of variables) if (status === "undeclared") console.log(name);
 */
export function scan(given: ScanOptions = {}): ScanReport {
  const {
    workspace: isWorkspaceRequested,
    write,
    dryRun,
    onProgress,
    baseline: baselineFile,
    updateBaseline,
    ...rest
  } = given;
  const options = checkOptions(rest);
  const disk = new Disk();
  const settings = resolveSettings(options, { disk });
  const { cwd, encoding } = settings;
  // Under `scoped`, the root's example gives a package no key, so each package is compared with its own.
  const workspace = isWorkspaceRequested || (settings.scoped && isMonorepoRoot(cwd, disk));
  const reads = new PackageReads(cwd, disk);
  // A relative path must mean one file, whichever package is being scanned.
  const example = options.example ? { example: namedExample(settings)?.file } : {};
  const declarations = new Declarations({ ...options, ...example }, disk, reads);
  const allFiles = (): string[] => reads.directoriesUnder(cwd).flatMap((directory) => reads.filesOf(directory));
  const targets = workspace ? workspaceTargets(reads) : new Map([[packageAt(cwd, disk), allFiles()]]);

  const rows: ScannedKey[] = [];
  const sources: Source[] = [];
  for (const [done, [target, files]] of [...targets].entries()) {
    onProgress?.({ name: target.name, done, total: targets.size });
    const own = reads.sourcesOf(target.directory, files);
    sources.push(...own);
    for (const [name, usage] of [...usageOf(own)].sort(([one], [other]) => compareText(one, other))) {
      const declared = declarationFor([target], name, declarations, reads) ?? hostDeclaration(name, usage);
      const field =
        declared ?? declarationFor(dependenciesThatMayDeclare(usage, target, declarations), name, declarations, reads);
      if (!field && !usage.documentation && usage.reads.every(({ isOverride }) => isOverride)) continue;
      const isDeclaredByDependency = field !== declared;
      rows.push({ target, usage, field, isDeclaredByDependency, variable: describe(name, target, usage, field, disk) });
    }
  }
  const packages = [...targets.keys()];
  const variables = [...rows.map(({ variable }) => variable), ...unused(packages, sources, reads, declarations)];

  const undeclared = rows.filter(({ variable }) => variable.status === "undeclared");
  const { fresh, baseline } = applyBaseline(
    {
      command: "scan",
      cwd,
      disk,
      findings: undeclared,
      entryOf: ({ variable, target }) => ({ code: UNDECLARED_KEY, key: variable.name, package: target.directory }),
      covers: (entry) => Boolean(workspace) || entry.package === cwd,
    },
    { baseline: baselineFile, updateBaseline: updateBaseline && !dryRun },
  );
  const isFresh = new Set(fresh);
  for (const row of undeclared) if (!isFresh.has(row)) row.variable.accepted = true;

  const changes = write || dryRun ? writeExamples(rows, packages, declarations, reads, { encoding, dryRun }) : [];
  return {
    ok: !fresh.length,
    variables,
    changes,
    unparsed: unparsedAmong(sources),
    untraced: untracedAmong(sources),
    ...(baseline && { baseline }),
  };
}

function isMonorepoRoot(directory: string, disk: Disk): boolean {
  const workspace = workspaceIfReadable(directory, disk);
  return Boolean(workspace?.isMonorepo && workspace.root.directory === directory);
}

/** A library runs in the environment of the package that loads it, whose example may declare its keys. */
function declarationFor(
  packages: Package[],
  name: string,
  declarations: Declarations,
  reads: PackageReads,
): Field | undefined {
  // A library's own scripts get nothing from an application's example, but without an example it declares nothing itself.
  const hosts = ({ directory }: Package): Package[] =>
    exampleFilesIn(directory, reads.disk).length ? hostsOf(directory, reads) : reads.graph.dependentsOf(directory);
  for (const { directory } of packages.flatMap((one) => [one, ...hosts(one)])) {
    const field = declarations.at(directory).fieldOf(name);
    if (field) return field;
  }
  return undefined;
}

/** A key that only a hosted program reads, and that its own files declare, needs no other example. */
function hostDeclaration(key: string, { reads }: KeyUsage): Field | undefined {
  const place = reads.every(({ declaredAt }) => declaredAt) && reads[0]?.declaredAt;
  return place ? { key, ...place, description: "" } : undefined;
}

/** A package under no example, such as a Storybook, may leave an optional key to the dependencies that read it. */
function dependenciesThatMayDeclare(usage: KeyUsage, target: Package, declarations: Declarations): Package[] {
  if (declarations.at(target.directory).nearest || needOf(usage).required) return [];
  const readers = [...usage.sources].map(({ dependency }) => dependency ?? target);
  return readers.includes(target) ? [] : readers;
}

/** Each package with its files. A directory that has an example of its own counts as a package. */
function workspaceTargets(reads: PackageReads): Map<Package, string[]> {
  const { cwd, disk } = reads;
  const workspace = workspaceOf(cwd, disk);
  const packages = workspace.all;
  const homes = new Set(packages.map(({ directory }) => innerExampleFolder(directory, disk) ?? directory));
  const others = workspace.withExamples.filter(({ directory }) => !homes.has(directory));
  const targets = new Map([...packages, ...others].map((target): [Package, string[]] => [target, []]));
  for (const one of packages) {
    const inside = others.filter(({ directory }) => isWithin(one.directory, directory));
    for (const file of reads.filesOf(one.directory))
      targets.get(inside.findLast(({ directory }) => isWithin(directory, file)) ?? one)?.push(file);
  }
  return targets;
}

function describe(
  name: string,
  target: Package,
  usage: KeyUsage,
  field: Field | undefined,
  disk: Disk,
): ScannedVariable {
  const { documentation, reads } = usage;
  const need = needOf(usage);
  const isGiven = isSystemKey(name, reads) || isGivenByHost(name, target.directory, disk);
  const required = documentation?.required ?? field?.required ?? need.required ?? false;
  const inCode = need.default !== undefined && !mayBeWorkingSecret(name, need.default) ? need.default : undefined;
  const rank = ({ dependency, role, isTooling }: Source): number =>
    dependency ? 2 : Number(role !== "code" || isTooling);
  const ordered = reads.toSorted((one, other) => rank(one.source) - rank(other.source));
  const uses = new Map(ordered.map(({ file, line }) => [placeKey({ file, line }), { file, line }]));
  const sources = [...usage.sources];
  const via = sources.every(({ dependency }) => dependency) ? sources[0]?.dependency?.name : undefined;
  return {
    name,
    description: documentation?.description || field?.description || need.description || "",
    required: typeof required === "object" ? describeCondition(required) : required,
    default: field?.secret ? undefined : (documentation?.default ?? field?.default ?? inCode),
    package: target.name,
    uses: [...uses.values()],
    status: field ? "declared" : isGiven ? "system" : "undeclared",
    group: isGiven ? "platform" : groupOf(name, usage),
    ...(via && { via }),
    ...(sources.length > 0 && sources.every(({ role }) => role === "test") && { testsOnly: true }),
    ...(field && { declaredAt: { file: field.file, line: field.line } }),
  };
}

function groupOf(name: string, { sources }: KeyUsage): ScannedVariable["group"] {
  const isOfApp = (source: Source): boolean =>
    // A schema in a tool's configuration describes the application.
    source.role === "code" && (!source.isTooling || source.reads.some((read) => read.name === name && read.isSchema));
  if (!sources.size || [...sources].some(isOfApp)) return "app";
  return [...sources].every(({ role }) => role === "test") ? "tests" : "tooling";
}

/** A fallback in code may be a working secret, which must reach neither a log nor an example. */
function mayBeWorkingSecret(key: string, value: string): boolean {
  return Boolean(secrecyOf(key)) || secretsIn(parseEnvText("", `${key}=${value}`)).length > 0;
}

/** An example above all that was scanned is left to a scan of its own directory. */
function unused(
  scanned: Package[],
  sources: Source[],
  reads: PackageReads,
  declarations: Declarations,
): ScannedVariable[] {
  const owners = new Map(scanned.map((one) => [innerExampleFolder(one.directory, reads.disk) ?? one.directory, one]));
  const examples = declarations.examplesOf(scanned);
  // A key that several examples of one directory declare is reported once.
  const declared = new Map<string, [Field, Package]>();
  for (const field of examples.flatMap(({ fields }) => [...fields.values()])) {
    const owner = owners.get(path.dirname(field.file));
    if (owner) remember(declared, `${field.key}:${owner.directory}`, () => [field, owner]);
  }
  const keys = [...declared.values()].map(([{ key }]) => key);
  const names = unusedNames(keys, scanned, sources, reads, declarations);
  const masked = keyMasker(examples.flatMap(({ files }) => files));
  return [...declared.values()]
    .filter(([{ key }]) => names.has(key))
    .map(([field, owner]) => ({
      ...describe(masked(field.key), owner, { reads: [], sources: new Set() }, field, reads.disk),
      status: "unused",
    }));
}
