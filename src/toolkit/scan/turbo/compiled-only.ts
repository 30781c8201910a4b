// Recognises a task that only compiles or bundles its source. The keys that the source reads are not needed until it runs.
import path from "node:path";
import type { ProgramCall } from "../../../integrations/commands/programs";
import { TOOLS } from "../../../integrations/tools/all-tools";
import { FILE_UTILITIES } from "../../../integrations/tools/small-tools";
import type { PackageReads } from "../package-reads";

export interface Compilation {
  /** The files that do run: the compilers' configs, the build scripts, and what those import. */
  runFiles: Set<string>;
  /** The keys that start with one of these are put into the output. */
  inlinedPrefixes: string[];
}

const COMPILER_APIS = TOOLS.flatMap(({ compiler }) => compiler?.api ?? []);
/** A mention of one key by name. Any other use of the environment may put every value into the output. */
const NAMED_KEY = /(?:process|Bun|import\.meta)\.env(?:\.\w+|\[["']\w+["']\])|--env\.\w+/g;
const NO_CODE = /\/bin\/env\b|^\s*(?:\/\/|\/?\*).*/gm;
const MAY_INLINE_ANY_KEY = /\benv\b|dotenv|envtree|loadEnv|envDir|envPrefix|EnvironmentPlugin/;
const STARTS_PROGRAMS = /child_process|\bexeca\b|\bzx\b|\bspawn|\$`/;
const IMPORT = /\b(?:from|import|require)\s*\(?\s*["']([^"'\n]+)["']/g;

/** Undefined if the task may run the package's source, or may put any key into its output. */
export function compilationOf(directory: string, calls: ProgramCall[], reads: PackageReads): Compilation | undefined {
  const compilation: Compilation = { runFiles: new Set(), inlinedPrefixes: [] };
  const programs = calls.filter(({ isRunner, program }) => !isRunner && !FILE_UTILITIES.includes(program));
  const harmlessConfigs: string[] = [];
  for (const call of programs) {
    const files = filesRunBy(call, directory, reads);
    if (!files || mayInlineAnyKey(call.words.join(" "))) return undefined;
    for (const file of files) compilation.runFiles.add(file);
    if (call.tool?.compiler?.inlinesNothing) harmlessConfigs.push(...files);
    compilation.inlinedPrefixes.push(...(call.tool?.compiler?.inlinedPrefixes ?? []));
  }
  // The loop also visits the files that it adds.
  for (const file of compilation.runFiles) {
    const text = reads.disk.text(file) ?? "";
    if ((mayInlineAnyKey(text) && !harmlessConfigs.includes(file)) || STARTS_PROGRAMS.test(text)) return undefined;
    for (const [, request = ""] of text.matchAll(IMPORT)) {
      if (reads.graph.named(/^(?:@[^/]+\/)?[^/]+/.exec(request)?.[0] ?? "")) return undefined;
      if (!request.startsWith(".") || request.endsWith(".json")) continue;
      const imported = fileFor(path.resolve(path.dirname(file), request), reads);
      // What is not source, such as the output in dist, may read any key.
      if (!imported || !reads.filesOf(directory).includes(imported)) return undefined;
      compilation.runFiles.add(imported);
    }
  }
  return compilation;
}

function mayInlineAnyKey(text: string): boolean {
  return MAY_INLINE_ANY_KEY.test(text.replace(NO_CODE, "").replace(NAMED_KEY, ""));
}

/** A compiler's configs, or a script that calls a compiler. Undefined for any other program. */
function filesRunBy(
  { tool, words, directory: cwd }: ProgramCall,
  own: string,
  reads: PackageReads,
): string[] | undefined {
  if (!tool || cwd === undefined) return undefined;
  const { compiler, files } = tool;
  const scripts = words
    .slice(1)
    .flatMap((word) => (/\.[cm]?[jt]s$/.test(word) ? path.resolve(cwd, word.replace(/^-.*=/, "")) : []));
  if (compiler && (!compiler.subcommand || words[1] === compiler.subcommand)) {
    if (compiler.isForLibrariesOnly && !reads.graph.dependentsOf(own).length) return undefined;
    const isConfig = (file: string): boolean => Boolean(files?.buildConfig?.test(path.basename(file)));
    const isNamedConfig = (file: string): boolean =>
      words.some(
        (word, at) => /^(?:-c|--config)(?:=|$)/.test(word) && `${word} ${words[at + 1]}`.includes(path.basename(file)),
      );
    return [...reads.filesOf(own).filter(isConfig), ...scripts.filter(isNamedConfig)];
  }
  const callsCompiler = (file: string): boolean => COMPILER_APIS.some((api) => api.test(reads.disk.text(file) ?? ""));
  return tool.runsSource && scripts.length && scripts.every(callsCompiler) ? scripts : undefined;
}

function fileFor(request: string, { disk }: PackageReads): string | undefined {
  const stem = request.replace(/\.[cm]?js$/, "");
  const endings = [".ts", ".js", ".mts", ".mjs", ".cjs", "/index.ts", "/index.js"];
  return [request, ...endings.map((ending) => path.normalize(stem + ending))].find(
    (file) => disk.text(file) !== undefined,
  );
}
