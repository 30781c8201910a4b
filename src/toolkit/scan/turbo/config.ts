// Reads turbo.json files, and works out a package's task as Turborepo 2 does.
import path from "node:path";
import type { ParseError } from "jsonc-parser";
import type { Disk } from "../../../core/resolve/disk";
import { EnvtreeError } from "../../../core/support/errors";
import { loadJsoncParser } from "../../../core/support/libraries";
import { remember } from "../../../core/support/memo";
import { isRecord } from "../../../core/support/values";
import { type Package, packageAt } from "../../../integrations/workspace/package";
import type { PackageGraph } from "../../../integrations/workspace/package-graph";

export const EXTENDS = "$TURBO_EXTENDS$";
export const DEFAULT_INPUTS = "$TURBO_DEFAULT$";
export const ROOT = "$TURBO_ROOT$";

export const LIST_NAMES = ["env", "passThroughEnv", "inputs"] as const;
export type ListName = (typeof LIST_NAMES)[number];
export type TaskLists = Record<ListName, string[]>;

export interface TurboFile {
  file: string;
  text: string;
  content: Record<string, unknown>;
  tasks: Record<string, unknown>;
}

/** One entry of a file's `tasks`. */
export interface TaskEntry {
  source: TurboFile;
  name: string;
  fields: Record<string, unknown>;
}

export interface ResolvedTask extends TaskLists {
  isCached: boolean;
  /** In loose mode no variable is stripped. */
  isLoose: boolean;
  /** The entries that it is made of, weakest first. */
  entries: TaskEntry[];
}

/** One task of one package. */
export interface PackageTask {
  target: Package;
  name: string;
  task: ResolvedTask;
}

const OLD_GLOBAL_NAMES = { env: "globalEnv", passThroughEnv: "globalPassThroughEnv", inputs: "globalDependencies" };

export function configError(file: string, problem: string, line?: number): EnvtreeError {
  return new EnvtreeError("INVALID_CONFIG", `${problem} Nothing was changed.`, { file, line });
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export class TurboConfig {
  readonly root: TurboFile;
  readonly globals: TaskLists;
  /** Under the future flag `globalConfiguration`, the global inputs are part of each task's, which may exclude them. */
  readonly hasGlobalKey: boolean;
  readonly isLoose: boolean;
  readonly #files = new Map<string, TurboFile | undefined>();

  constructor(
    readonly directory: string,
    readonly graph: PackageGraph,
    readonly disk: Disk,
  ) {
    const root = this.fileIn(directory);
    if (!root) {
      const file = path.join(directory, "turbo.json");
      const [inner] = [...graph.directories].filter((one) => path.dirname(one) === directory && this.fileIn(one));
      const remedy = inner
        ? `Run this in ${path.basename(inner)}, which has one.`
        : "--turbo is for repositories that use Turborepo.";
      throw new EnvtreeError("FILE_NOT_FOUND", `no such file. ${remedy}`, { file });
    }
    this.root = root;
    const { futureFlags, global = {} } = root.content;
    this.hasGlobalKey = isRecord(futureFlags) && futureFlags.globalConfiguration === true;
    if (!isRecord(global) || (!this.hasGlobalKey && "global" in root.content))
      throw configError(root.file, '"global" must be an object, and needs the future flag globalConfiguration.');
    const holder = this.hasGlobalKey ? global : root.content;
    const listed = (name: ListName): string[] =>
      listIn(holder, this.globalPath(name).at(-1) as string, root.file) ?? [];
    this.globals = { env: listed("env"), passThroughEnv: listed("passThroughEnv"), inputs: listed("inputs") };
    this.isLoose = isLoose(holder.envMode, root.file) ?? false;
  }

  /** Whether the repository's turbo is known to be version 2.`minor` or later. */
  isAtLeast(minor: number): boolean {
    const version = packageAt(this.directory, this.disk).versionOf("turbo");
    const [, ownMajor = 0, ownMinor = 0] = /^[\^~>= ]*(\d+)(?:\.(\d+))?/.exec(String(version)) ?? [];
    return Number(ownMajor) > 2 || (Number(ownMajor) === 2 && Number(ownMinor) >= minor);
  }

  globalPath(name: ListName): string[] {
    return this.hasGlobalKey ? ["global", name] : [OLD_GLOBAL_NAMES[name]];
  }

  fileIn(directory: string): TurboFile | undefined {
    return remember(this.#files, directory, () => {
      const names = ["turbo.json", "turbo.jsonc"].map((name) => path.join(directory, name));
      const [file, another] = names.filter((name) => this.disk.hasFile(name));
      if (another) throw configError(another, "stands beside a turbo.json. Keep one of the two.");
      return file === undefined ? undefined : readTurboFile(file, this.disk);
    });
  }

  /** Undefined if turbo does not run a task of that name in the package. */
  taskOf(target: Package, name: string): ResolvedTask | undefined {
    const isRoot = target.directory === this.directory;
    // `package#task` takes the place of `task`, and inherits nothing from it.
    const inRoot = (isRoot ? [`//#${name}`] : [`${target.name}#${name}`, name]).find((key) =>
      Object.hasOwn(this.root.tasks, key),
    );
    let entries = inRoot ? [entryIn(this.root, inRoot)] : [];
    for (const source of isRoot ? [] : this.#chainOf(target.directory, [])) {
      if (!Object.hasOwn(source.tasks, name)) continue;
      const entry = entryIn(source, name);
      if (entry.fields.extends !== false) entries.push(entry);
      else entries = Object.keys(entry.fields).length > 1 ? [entry] : [];
    }
    if (!entries.length) return undefined;

    const task: ResolvedTask = {
      env: [],
      passThroughEnv: [],
      inputs: [],
      isCached: true,
      isLoose: this.isLoose,
      entries,
    };
    for (const { source, fields } of entries) {
      for (const list of LIST_NAMES) {
        const own = listIn(fields, list, source.file);
        if (own) task[list] = own.includes(EXTENDS) ? [...task[list], ...own.filter((item) => item !== EXTENDS)] : own;
      }
      if (typeof fields.cache === "boolean") task.isCached = fields.cache;
      task.isLoose = isLoose(fields.envMode, source.file) ?? task.isLoose;
    }
    return task;
  }

  /** A package's file, after those of the packages that it extends. */
  #chainOf(directory: string, trail: TurboFile[]): TurboFile[] {
    const source = this.fileIn(directory);
    if (!source) return [];
    if (trail.includes(source)) throw configError(source.file, 'its "extends" leads back to itself.');
    const [first, ...others] = listIn(source.content, "extends", source.file) ?? [];
    if (first !== "//") throw configError(source.file, 'its "extends" must start with "//".');
    const inherited = others.flatMap((name) => {
      const parent = this.graph.named(name);
      if (!parent) throw configError(source.file, `it extends ${name}, which is no package of the workspace.`);
      return this.#chainOf(parent.directory, [...trail, source]);
    });
    return [...new Set([...inherited, source])];
  }
}

function readTurboFile(file: string, disk: Disk): TurboFile {
  const text = disk.text(file);
  if (text === undefined) throw new EnvtreeError("FILE_UNREADABLE", "cannot be read. Check its permissions.", { file });
  const errors: ParseError[] = [];
  const content: unknown = loadJsoncParser().parse(text, errors, { allowTrailingComma: true });
  if (errors.length || !isRecord(content))
    throw configError(file, "is not a valid JSON object.", lineAt(text, errors[0]?.offset ?? 0));
  if ("pipeline" in content)
    throw configError(
      file,
      'has the "pipeline" of Turborepo 1, and --turbo needs 2. Upgrade with: npx @turbo/codemod migrate.',
    );
  const { tasks = {} } = content;
  if (!isRecord(tasks)) throw configError(file, '"tasks" must be an object.');
  return { file, text, content, tasks };
}

function entryIn(source: TurboFile, name: string): TaskEntry {
  const fields = source.tasks[name];
  if (!isRecord(fields)) throw configError(source.file, `the task ${name} must be an object.`);
  return { source, name, fields };
}

function listIn(holder: Record<string, unknown>, name: string, file: string): string[] | undefined {
  const list = holder[name];
  if (list === undefined || list === null) return undefined;
  if (Array.isArray(list) && list.every((item) => typeof item === "string")) return list;
  throw configError(file, `"${name}" holds something other than strings, which envtree does not understand.`);
}

function isLoose(mode: unknown, file: string): boolean | undefined {
  if (mode === undefined || mode === null) return undefined;
  if (mode === "loose" || mode === "strict") return mode === "loose";
  throw configError(file, '"envMode" must be "strict" or "loose".');
}

/** Whether `--turbo` has a config to work on in this directory. */
export function hasTurboConfig(directory: string, disk: Disk): boolean {
  const text = disk.text(path.join(directory, "turbo.json")) ?? disk.text(path.join(directory, "turbo.jsonc"));
  return text !== undefined && !/"pipeline"\s*:/.test(text);
}
