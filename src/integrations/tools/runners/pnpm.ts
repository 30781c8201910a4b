import { CommandLine } from "../command-line";
import { EVERY_PACKAGE, flagDoubts, type Invocation } from "./runner";

const VALUE_FLAGS =
  "-F --filter --filter-prod -C --dir --prefix --package --reporter --loglevel --workspace-concurrency --resume-from --allow-build --test-pattern --changed-files-ignore-pattern --env-file --store-dir --state-dir --registry";
const SWITCHES =
  "-r --recursive -w --workspace-root -s --silent --sequential -y --yes -c --shell-mode --parallel --stream --if-present --aggregate-output --use-stderr --color --sort --reverse --bail --report-summary --reporter-hide-prefix --fail-if-no-match --include-workspace-root --ignore-workspace";
/** No script can take the name of one of these. Since pnpm 11, one does replace `clean`, `deploy`, `rebuild` or `setup`. */
const BUILT_IN_COMMANDS =
  "add audit bin config create dedupe env fetch i import init install link list ls outdated pack patch pm prune publish remove rm root store unlink up update why";

export function pnpm(words: string[]): Invocation[] {
  const before = new CommandLine(words, VALUE_FLAGS, true);
  const [first = ""] = before.rest;
  if (["recursive", "multi", "m"].includes(first)) return pnpm(["-r", ...words.toSpliced(-before.rest.length, 1)]);
  const subcommand = ["run", "run-script", "exec", "dlx"].find((name) => name === first);
  // pnpm's flags may also follow the subcommand. All that follows the script's name is the script's, even a `--`.
  const line = subcommand ? new CommandLine(words.toSpliced(-before.rest.length, 1), VALUE_FLAGS, true) : before;
  const isBuiltIn = BUILT_IN_COMMANDS.split(" ").includes(first);
  return [...(isBuiltIn ? [] : invocationsOf(line, subcommand)), ...flagDoubts(line, SWITCHES)];
}

function invocationsOf(line: CommandLine, subcommand: string | undefined): Invocation[] {
  const [name, ...scriptArguments] = line.rest;
  if (name === undefined) return [];
  const location: Invocation = { directory: line.value("-C --dir --prefix"), packages: packagesOf(line) };
  if (subcommand === "exec" || subcommand === "dlx")
    return [
      { ...location, ...(line.has("-c --shell-mode") ? { shellLine: line.rest.join(" ") } : { command: line.rest }) },
    ];
  const isOptional = line.has("--if-present");
  if (subcommand || isOptional) return [{ ...location, script: patternIn(name) ?? name, scriptArguments, isOptional }];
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
