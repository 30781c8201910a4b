// Finds the reads of many files, and parses as few of them as it can.
//
// A file is parsed if its text names the environment, or if it imports an export that leads there, such as a helper.
// Other files are opened only to look up a name or a schema.
import type { File } from "@babel/types";
import type { Disk } from "../../../core/resolve/disk";
import { remember } from "../../../core/support/memo";
import type { PackageGraph } from "../../../integrations/workspace/package-graph";
import { type Documentation, documentationIn, MAY_HOLD_DOCUMENTATION } from "../doc-comments";
import { Evaluator } from "../flow/evaluator";
import { type Module, moduleOf } from "../flow/module";
import { ReadFinder } from "../flow/read-finder";
import type { Read } from "../flow/read-log";
import type { UnparsedFile, UntracedRead } from "../scan-types";
import { bytesAsText, LARGEST_SOURCE, sizeOf, textOf } from "../source-files";
import { isSourceFile, textFormatOf } from "./file-kinds";
import { argumentNamed, namesAnArgument, withBindingsApplied } from "./hosts";
import { ModulePaths } from "./module-paths";
import { codeAndMarkupOf, parseSource } from "./parse";
import { MAY_READ_ENVIRONMENT, markupReads, onlyKeysOf, plainReads, textReads } from "./text-search";

export interface FileReads {
  reads: Read[];
  /** Regular expressions for the names that it computes. */
  patterns: string[];
  documentation: Documentation[];
  /** The variables that it sets or deletes. */
  assigned?: Set<string>;
  readsWholeContract?: boolean;
  untraced?: UntracedRead[];
  /** The places, in any file, at which it gave the name of a variable. */
  traced?: Set<string>;
  /** Set if the file was not read in full. */
  gap?: Omit<UnparsedFile, "file">;
}

export interface PackageImport {
  name: string;
  specifier: string;
  isForTypes: boolean;
}

/** `onlyKeys` is given for a file that can read nothing but those keys. */
export type FileFilter = (file: string, onlyKeys: string[] | undefined) => boolean;

interface Import {
  file: string;
  specifier: string;
}

const IMPORT =
  /\b(?:import|export)\s*([\w$*,\s]{0,200}?(?:\{[^{}]*\}\s*)?)from\s*["']([^"'\n]+)["']|\b(?:require\(|import\(?)\s*["']([^"'\n]+)["']/g;
const TYPES_ONLY = /^type\s|^\{(?:\s*type\s[^,}]+(?:,|(?=\})))+\s*\}/;
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]+/;
/** The imports that may take any name: `*`, `require()` and `import()`. */
const ANY_NAME = "*";
/** Up to this size a file that is too large to parse is searched, so that it is named only if it may read something. */
const LARGEST_SEARCHED = 64 * 2 ** 20;

export class SourceIndex {
  readonly #disk: Disk;
  readonly #graph: PackageGraph;
  readonly #paths: ModulePaths;
  readonly #finder: ReadFinder;
  readonly #evaluator: Evaluator;
  readonly #results = new Map<string, FileReads | undefined>();
  /** The files to parse, each with its `onlyKeys`. */
  readonly #waiting = new Map<string, string[] | undefined>();
  readonly #modules = new Map<string, Module | undefined>();
  /** By the name that is imported. */
  readonly #unresolvedImports = new Map<string, Import[]>();
  /** By that name and the file that exports it. */
  readonly #importers = new Map<string, string[]>();
  readonly #packageImports = new Map<string, PackageImport[]>();
  readonly #importedFiles = new Map<string, string[]>();
  /** For each file, its exports that lead to the environment. */
  readonly #environmentExports = new Map<string, Set<string>>();
  /** The names of all those. An import of any other name needs no resolving. */
  readonly #environmentExportNames = new Set<string>();

  constructor(disk: Disk, graph: PackageGraph) {
    this.#disk = disk;
    this.#graph = graph;
    this.#paths = new ModulePaths(disk, graph);
    const fileOf = (specifier: string, from: string): string | undefined => this.#paths.fileOf(specifier, from);
    const shared = { fileOf, argumentNamed: (name: string, file: string) => argumentNamed(name, file, disk) };
    const unrestricted = new Evaluator({ ...shared, open: (file) => this.#moduleAt(file) });
    const open = (file: string, name: string): Module | undefined =>
      this.#environmentExports.get(file)?.has(name) ? this.#moduleAt(file) : undefined;
    this.#evaluator = new Evaluator({ ...shared, open }, unrestricted);
    this.#finder = new ReadFinder(this.#evaluator);
  }

  /** Only for a file that was analysed. It is undefined if the file needed no parsing. */
  readsOf(file: string): FileReads | undefined {
    return this.#results.get(file);
  }

  /** The workspace packages that a file imports. Only for a file that was added. */
  packageImportsOf(file: string): PackageImport[] {
    return this.#packageImports.get(file) ?? [];
  }

  /** The file of the repository that an import names. */
  fileOf(specifier: string, from: string): string | undefined {
    return this.#paths.fileOf(specifier, from);
  }

  /** The files that a file loads, apart from those that it imports by the name of a workspace package. */
  filesImportedBy(file: string): string[] {
    return remember(this.#importedFiles, file, () =>
      importsIn(sizeOf(file) > LARGEST_SEARCHED ? "" : bytesAsText(file)).flatMap(({ specifier, isForTypes }) =>
        isForTypes || this.#packageNamedBy(specifier) ? [] : (this.fileOf(specifier, file) ?? []),
      ),
    );
  }

  /** Reads the files, and notes which need parsing. */
  add(files: string[]): void {
    for (const file of files) {
      if (this.#results.has(file)) continue;
      this.#results.set(file, undefined);
      const format = textFormatOf(file);
      if (format)
        this.#results.set(file, { reads: textReads(textOf(file), file, format.read), patterns: [], documentation: [] });
      else if (isSourceFile(file)) this.#skim(file);
    }
  }

  /** Parses the files that need it. Those that are not wanted wait for a later call. */
  analyse(isWanted: FileFilter): void {
    // A file that is deleted and added again is visited again by this loop, now that more is known of its imports.
    for (const [file, onlyKeys] of this.#waiting) {
      if (!isWanted(file, onlyKeys)) continue;
      this.#waiting.delete(file);
      for (const importer of this.#analyse(file, onlyKeys !== undefined)) {
        if (this.#waiting.get(importer)) this.#waiting.delete(importer);
        this.#waiting.set(importer, undefined);
      }
    }
  }

  /** Notes a file's imports, and queues it if it needs parsing, by what is known so far. */
  #skim(file: string): void {
    if (sizeOf(file) > LARGEST_SEARCHED) {
      this.#waiting.set(file, undefined);
      return;
    }
    const text = bytesAsText(file);
    let importsEnvironment = false;
    for (const { clause, specifier, isForTypes } of importsIn(text)) {
      const name = this.#packageNamedBy(specifier);
      if (name) remember(this.#packageImports, file, () => []).push({ name, specifier, isForTypes });
      if (isForTypes) continue;
      const entry = { file, specifier };
      const names = importedNames(clause);
      for (const name of names) remember(this.#unresolvedImports, name, () => []).push(entry);
      const environmentExports = names.some((name) => this.#environmentExportNames.has(name))
        ? this.#environmentExports.get(this.fileOf(specifier, file) ?? "")
        : undefined;
      if (environmentExports && names.some((name) => name === ANY_NAME || environmentExports.has(name)))
        importsEnvironment = true;
    }
    if (importsEnvironment || MAY_HOLD_DOCUMENTATION.test(text) || namesAnArgument(text, file, this.#disk))
      this.#waiting.set(file, undefined);
    else if (MAY_READ_ENVIRONMENT.test(text)) this.#waiting.set(file, onlyKeysOf(text));
  }

  #packageNamedBy(specifier: string): string | undefined {
    return this.#graph.named(PACKAGE_NAME.exec(specifier)?.[0] ?? "")?.name;
  }

  #moduleAt(file: string): Module | undefined {
    return remember(this.#modules, file, () => {
      if (sizeOf(file) > LARGEST_SOURCE) return undefined;
      const parsed = parseSource(codeAndMarkupOf(textOf(file), file).code, file);
      return "program" in parsed ? moduleOf(parsed.program, file) : undefined;
    });
  }

  /** Gives the files that must be analysed because of what this one exports. Plain reads alone export no environment. */
  #analyse(file: string, hasOnlyPlainReads: boolean): string[] {
    if (sizeOf(file) > LARGEST_SOURCE) {
      this.#results.set(file, { reads: [], patterns: [], documentation: [], gap: { line: 1, reason: "size" } });
      return [];
    }
    const { code, markup } = codeAndMarkupOf(textOf(file), file);
    const parsed = parseSource(code, file);
    let result: FileReads = { reads: [], patterns: [], documentation: [] };
    let importers: string[] = [];
    try {
      if ("program" in parsed) [result, importers] = this.#analyseTree(parsed, file, hasOnlyPlainReads);
      else result.gap = { line: parsed.line, reason: "syntax" };
    } catch (error) {
      // The code is nested more deeply than the stack allows.
      if (!(error instanceof RangeError)) throw error;
      result.gap = { line: 1, reason: "syntax" };
    }
    if (result.gap?.reason === "syntax") result.reads = plainReads(code, file);
    result.reads.push(...markupReads(markup, file));
    this.#results.set(file, { ...result, reads: withBindingsApplied(result.reads, file, this.#disk) });
    return importers;
  }

  #analyseTree(
    { program, comments }: File,
    file: string,
    hasOnlyPlainReads: boolean,
  ): [FileReads, importers: string[]] {
    const module = moduleOf(program, file);
    const log = this.#finder.readsOf(module, hasOnlyPlainReads);
    const documentation = (comments ?? []).flatMap(({ value }) => documentationIn(value));

    const known = this.#environmentExports.get(file) ?? new Set();
    const added = hasOnlyPlainReads ? [] : this.#environmentExportsOf(module, file).filter((name) => !known.has(name));
    if (added.length) {
      this.#environmentExports.set(file, new Set([...known, ...added]));
      this.#modules.set(file, module);
    }
    const names = added.length ? [...added, ANY_NAME] : [];
    for (const name of names) this.#environmentExportNames.add(name);
    const importers = names.flatMap((name) => this.#importersOf(name, file));
    return [
      {
        reads: log.reads,
        assigned: log.assigned,
        readsWholeContract: log.readsWholeContract,
        patterns: [...log.patterns],
        documentation,
        untraced: [...log.untraced.values()],
        traced: log.traced,
        gap: this.#evaluator.hitImportLimit ? { line: 1, reason: "import-chain" } : undefined,
      },
      importers,
    ];
  }

  /** An import is resolved only when its name first matters, and only once. */
  #importersOf(name: string, exporter: string): string[] {
    for (const { specifier, file } of this.#unresolvedImports.get(name)?.splice(0) ?? [])
      remember(this.#importers, `${name}:${this.#paths.fileOf(specifier, file)}`, () => []).push(file);
    return this.#importers.get(`${name}:${exporter}`) ?? [];
  }

  #environmentExportsOf({ exports, reexports }: Module, file: string): string[] {
    const own = [...exports].filter(([, lazy]) => {
      const values = lazy(this.#evaluator);
      const isNamespace = values.some((value) => value.kind === "module" && this.#environmentExports.has(value.file));
      return isNamespace || this.#finder.exposesEnvironment(values);
    });
    const passedOn = reexports.flatMap((specifier) => [
      ...(this.#environmentExports.get(this.#paths.fileOf(specifier, file) ?? "") ?? []),
    ]);
    return [...own.map(([name]) => name), ...passedOn];
  }
}

function importsIn(text: string): { clause: string | undefined; specifier: string; isForTypes: boolean }[] {
  return Array.from(text.matchAll(IMPORT), ([, clause, from, dynamic]) => ({
    clause,
    // Decoding it also makes a copy, where a slice of the text would keep all of that in memory.
    specifier: Buffer.from(from ?? dynamic ?? "", "latin1").toString(),
    isForTypes: clause !== undefined && TYPES_ONLY.test(clause),
  }));
}

function importedNames(clause: string | undefined): string[] {
  if (clause === undefined || /^[^{]*\*/.test(clause)) return [ANY_NAME];
  const [before = "", braced = ""] = clause.split("{");
  return [...(before.trim() ? ["default"] : []), ...(braced.match(/[\w$]+/g) ?? [])];
}
