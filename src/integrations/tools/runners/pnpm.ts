import { CommandLine } from "../command-line";
import { EVERY_PACKAGE, type Invocation } from "./runner";

const VALUE_FLAGS =
  "-F --filter --filter-prod -C --dir --prefix --package --reporter --loglevel --workspace-concurrency --resume-from --allow-build --test-pattern --changed-files-ignore-pattern";
/** No script can take the name of one of pnpm's own commands. */
const BUILT_IN_COMMANDS =
  "add audit bin config create dedupe deploy env fetch i import init install link list ls outdated pack patch prune publish rebuild remove rm root setup store unlink up update why";

export function pnpm(words: string[]): Invocation[] {
  const before = new CommandLine(words, VALUE_FLAGS, true);
  const [first = ""] = before.rest;
  if (BUILT_IN_COMMANDS.split(" ").includes(first)) return [];
  if (["recursive", "multi", "m"].includes(first)) return pnpm(["-r", ...words.toSpliced(-before.rest.length, 1)]);
  const hasSubcommand = ["run", "run-script", "exec", "dlx"].includes(first);
  // pnpm's flags may also follow the subcommand. All that follows the script's name is the script's, even a `--`.
  const line = hasSubcommand ? new CommandLine(words.toSpliced(-before.rest.length, 1), VALUE_FLAGS, true) : before;
  const [name, ...scriptArguments] = line.rest;
  if (name === undefined) return [];
  const location: Invocation = { directory: line.value("-C --dir --prefix"), packages: packagesOf(line) };
  if (first === "exec" || first === "dlx")
    return [
      { ...location, ...(line.has("-c --shell-mode") ? { shellLine: line.rest.join(" ") } : { command: line.rest }) },
    ];
  if (hasSubcommand) return [{ ...location, script: patternIn(name) ?? name, scriptArguments }];
  return [{ ...location, script: name === "t" ? "test" : name, scriptArguments, command: line.rest }];
}

function packagesOf(line: CommandLine): string[] | undefined {
  const filters = line.values("-F --filter --filter-prod");
  if (filters.length) return filters.map(packagePattern);
  if (line.has("-r --recursive --parallel")) return EVERY_PACKAGE;
  return line.has("-w --workspace-root") ? ["//"] : undefined;
}

/**
 * A filter of pnpm or turbo as a plain pattern. `web...` adds the dependencies of web, and stands for web itself here.
 * A filter that asks git, or leaves the named package out, may choose any package.
 */
export function packagePattern(filter: string): string {
  const [, sign = "", selector = ""] = /^(!?)(?:\.\.\.)?(.*?)(?:\.\.\.)?$/s.exec(filter) ?? [];
  if (/[[^]/.test(selector)) return sign ? "!" : "**";
  return sign + selector.replace(/^[^{]*\{(.*)\}$/, "./$1");
}

/** `pnpm run "/^build:/"` runs each script that the expression finds. */
function patternIn(name: string): RegExp | undefined {
  try {
    return /^\/.+\/$/.test(name) ? new RegExp(name.slice(1, -1)) : undefined;
  } catch {
    return undefined;
  }
}
