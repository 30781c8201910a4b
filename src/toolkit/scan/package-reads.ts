import path from "node:path";
import type { Disk } from "../../core/resolve/disk";
import { remember } from "../../core/support/memo";
import { isWithin } from "../../core/support/paths";
import type { KeyRule } from "../../integrations/tools/schema-library";
import { type Package, packageAt } from "../../integrations/workspace/package";
import { type Dependency, PackageGraph } from "../../integrations/workspace/package-graph";
import { workspaceIfReadable } from "../../integrations/workspace/workspace";
import type { Documentation } from "./doc-comments";
import { placeKey, type Read } from "./flow/read-log";
import type { UnparsedFile, UntracedRead } from "./scan-types";
import { isSourceFile, isTestFile, isToolFile, isToolingFile, textFormatOf } from "./source/file-kinds";
import { loadedFiles } from "./source/loaded-files";
import { type FileFilter, type FileReads, type PackageImport, SourceIndex } from "./source/source-index";
import { filesUnder } from "./source-files";

/** A source file that reads or documents variables, as part of one package. */
export interface Source extends FileReads {
  file: string;
  /** A test or a script is run by hand or not at all. It is no part of what the package's dependents load. */
  role: "code" | "test" | "script";
  /** It is a script or a tool's configuration. */
  isTooling: boolean;
  /** The workspace dependency that it belongs to, if it is not the package's own. */
  dependency?: Package;
}

export interface KeyUsage {
  reads: (Read & { source: Source })[];
  documentation?: Documentation;
  sources: Set<Source>;
}

type FileImport = PackageImport & { file: string };

const isRead = (name: string): boolean => isSourceFile(name) || textFormatOf(name) !== undefined;

/** The keys that the packages of a workspace read. No file is read until a package is asked about. */
export class PackageReads {
  #graph: PackageGraph | undefined;
  #index: SourceIndex | undefined;
  readonly #files = new Map<string, string[]>();
  readonly #tests = new Set<string>();
  readonly #imports = new Map<string, FileImport[]>();
  readonly #loaded = new Map<string, Set<string>>();

  constructor(
    readonly cwd: string,
    readonly disk: Disk,
  ) {}

  get graph(): PackageGraph {
    this.#graph ??= workspaceIfReadable(this.cwd, this.disk)?.graph ?? new PackageGraph([], this.disk);
    return this.#graph;
  }

  /** Whether it, or a workspace dependency, calls `typedEnv` without a shape, and so needs every key of its contract. */
  readsWholeContract(directory: string): boolean {
    return this.sourcesAbout([], directory).some(
      ({ readsWholeContract, role }) => readsWholeContract && role === "code",
    );
  }

  /** A directory, and then the packages inside it. */
  directoriesUnder(directory: string): string[] {
    return [...new Set([directory, ...this.graph.directories])].filter((one) => isWithin(directory, one));
  }

  /** The source files of a directory, without those of the packages inside it. */
  filesOf(directory: string): string[] {
    return remember(this.#files, directory, () => {
      const files = filesUnder(directory, this.disk, { isWanted: isRead, apart: this.graph.directories });
      for (const file of files) if (isTestFile(file, directory)) this.#tests.add(file);
      return files;
    });
  }

  /** The sources among a package's files, and then those of its workspace dependencies. */
  sourcesOf(directory: string, files = this.filesOf(directory)): Source[] {
    return this.#sourcesAmong(files, directory, () => true);
  }

  /** The sources that may hold a schema or read these keys, without the tests. They are a small part of what there is to parse. */
  sourcesAbout(keys: readonly string[], directory: string): Source[] {
    const files = this.filesOf(directory).filter((file) => !this.#tests.has(file));
    return this.#sourcesAmong(
      files,
      directory,
      (file, onlyKeys) => !this.#tests.has(file) && (onlyKeys?.some((key) => keys.includes(key)) ?? true),
    );
  }

  #sourcesAmong(files: string[], directory: string, isParsed: FileFilter): Source[] {
    const index = this.#indexWith(directory, files);
    const own = new Set(files);
    const ofDependencies = new Set(this.graph.dependenciesOf(directory).flatMap((one) => this.filesOf(one.directory)));
    // The index may also hold files of other packages, which an earlier question left unparsed.
    index.analyse((file, onlyKeys) => (own.has(file) || ofDependencies.has(file)) && isParsed(file, onlyKeys));
    const dependencies = this.graph.dependenciesExcept(directory, (one) => this.#isForTypes(one));
    const sourcesIn = (list: string[], dependency?: Package): Source[] =>
      list.flatMap((file) => {
        const found = index.readsOf(file);
        if (!found) return [];
        const owner = dependency ?? packageAt(directory, this.disk);
        return {
          ...found,
          file,
          role: roleOf(file, owner.directory),
          isTooling: isToolingFile(file, owner),
          dependency,
        };
      });
    const inherited = dependencies
      .flatMap((one) => sourcesIn(this.filesOf(one.directory), one))
      .filter(({ role, file }) => role === "code" && !own.has(file) && !isToolFile("buildConfig", path.basename(file)))
      // No import names a file such as Prisma's schema.
      .filter(({ file }) => !isSourceFile(file) || this.#loadedBy(directory, dependencies).has(file));
    return [...sourcesIn(files), ...inherited];
  }

  #loadedBy(directory: string, dependencies: Package[]): Set<string> {
    return remember(this.#loaded, directory, () => {
      const own = this.filesOf(directory);
      const codeOf = (one: Package): string[] => this.filesOf(one.directory).filter((file) => !this.#tests.has(file));
      const libraries = new Map(dependencies.map((one) => [one.name, codeOf(one)]));
      return loadedFiles(own, libraries, this.#indexWith(directory, own));
    });
  }

  /** Its sources, without those of the devDependencies that only its tests import. */
  runningSourcesOf(directory: string): Source[] {
    const isForTests = (one: Dependency): boolean =>
      // Bundled apps often list what they run as devDependencies, so the field alone does not decide.
      one.isDev && this.#isImportedOnly(one, ({ file }) => this.#tests.has(file));
    const running = new Set(this.graph.dependenciesExcept(directory, isForTests).map(({ name }) => name));
    return this.sourcesOf(directory).filter(({ dependency }) => !dependency || running.has(dependency.name));
  }

  /** The client of an API often imports the server for its types, and runs none of it. */
  #isForTypes(dependency: Dependency): boolean {
    return this.#isImportedOnly(dependency, ({ isForTypes }) => isForTypes);
  }

  #isImportedOnly({ name, dependent }: Dependency, isSo: (one: FileImport) => boolean): boolean {
    const all = remember(this.#imports, dependent, () => {
      const index = this.#indexWith(dependent, this.filesOf(dependent));
      return this.filesOf(dependent).flatMap((file) => index.packageImportsOf(file).map((one) => ({ ...one, file })));
    });
    const imports = all.filter((one) => one.name === name);
    return imports.length > 0 && imports.every(isSo);
  }

  #indexWith(directory: string, files: string[]): SourceIndex {
    this.#index ??= new SourceIndex(this.disk, this.graph);
    // Dependencies go first, as that is where helpers are.
    const dependencies = this.graph.dependenciesOf(directory).toReversed();
    this.#index.add([...dependencies.flatMap((one) => this.filesOf(one.directory)), ...files]);
    return this.#index;
  }
}

function roleOf(file: string, directory: string): Source["role"] {
  if (isTestFile(file, directory)) return "test";
  return ["scripts", "src/scripts", ".github"].some((folder) => isWithin(path.join(directory, folder), file))
    ? "script"
    : "code";
}

export function unparsedAmong(sources: Source[]): UnparsedFile[] {
  return [...new Map(sources.flatMap(({ file, gap }) => (gap ? [[file, { file, ...gap }]] : []))).values()];
}

/** The places in running code at which no source gave the name of a variable. Tests and tooling are left out. */
export function untracedAmong(sources: Source[]): UntracedRead[] {
  const traced = new Set(sources.flatMap((source) => [...(source.traced ?? [])]));
  const all = sources.flatMap(({ untraced = [], role, isTooling }) => (role === "code" && !isTooling ? untraced : []));
  const places = new Map(all.map((one) => [placeKey(one), one]));
  return [...places.values()].filter((one) => !traced.has(placeKey(one)));
}

/** The reads and the documentation of each key. */
export function usageOf(sources: Source[]): Map<string, KeyUsage> {
  const byName = new Map<string, KeyUsage>();
  const usageIn = (source: Source, name: string): KeyUsage => {
    const usage = remember(byName, name, (): KeyUsage => ({ reads: [], sources: new Set() }));
    usage.sources.add(source);
    return usage;
  };
  for (const source of sources) {
    for (const read of source.reads) {
      // A test that sets a variable reads it only to put it back.
      if (source.role !== "test" || !source.assigned?.has(read.name))
        usageIn(source, read.name).reads.push({ ...read, source });
    }
    for (const documentation of source.documentation)
      usageIn(source, documentation.name).documentation ??= documentation;
  }
  return byName;
}

export interface KeyNeed extends KeyRule {
  /** The running code throws for `KEY=` too. What a schema makes of a blank is in each read's `checks`. */
  rejectsBlank: boolean;
}

/** What the package's own running needs. Its tests and scripts count only if nothing else reads the key. */
export function needOf({ reads, documentation }: KeyUsage): KeyNeed {
  const running = reads.filter(({ source }) => source.role === "code");
  const counted = running.length ? running : reads;
  const schemas = counted.filter(({ isSchema }) => isSchema);
  const deciding = schemas.length ? schemas : counted;
  // The application runs without a tool whose configuration throws, but a schema there describes the application.
  const fatal = running.filter(
    ({ required, isSchema, isGetter, source }) =>
      required && (isSchema || !(source.isTooling || (isGetter && schemas.length))),
  );
  const required = documentation?.required === true || fatal.length > 0;
  const hasDefault = !required && deciding.length > 0 && deciding.every((read) => read.hasDefault);
  const defaults = new Set(deciding.map((read) => read.default));
  return {
    required,
    rejectsBlank: fatal.some(({ rejectsBlank }) => rejectsBlank),
    hasDefault: hasDefault || documentation?.default !== undefined,
    default: hasDefault && defaults.size === 1 ? [...defaults][0] : undefined,
    description: schemas.find(({ description }) => description)?.description,
  };
}
