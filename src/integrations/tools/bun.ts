import { CommandLine } from "./command-line";
import { flagDoubts, type Invocation } from "./runners/runner";
import { faultFor, isLostWithoutEnvtree, type PackageSetUp } from "./set-up";
import type { Tool } from "./tool";

const VALUE_FLAGS =
  "-F --filter --cwd --env-file -r --preload --require --import -c --config -e --eval -p --package --print -d --define --port --shell --elide-lines --conditions --tsconfig-override";
const SWITCHES = "-b --bun --silent --watch --hot --smol --inspect --if-present --parallel --sequential --workspaces";
/** With one of these, `build` and `test` name a script, and not Bun's own bundler or test runner. */
const IN_PACKAGES = "-F --filter --workspaces";
const BUILT_IN_COMMANDS =
  "a add audit build create i info init install link outdated patch pm publish remove repl rm test unlink update upgrade why";
const SOURCE_FILE = /\.[cm]?[jt]sx?$/;

export const bun: Tool = {
  name: "Bun",
  packages: ["bun", "bun-types", "@types/bun"],
  programs: ["bun"],
  runsSource: true,
  starts: invocationsOf,
  modeOf(words) {
    const line = new CommandLine(words, VALUE_FLAGS);
    const [subcommand] = line.operands;
    if (line.has(IN_PACKAGES)) return undefined;
    if (subcommand === "test") return { name: "test", subcommand };
    const isProduction = subcommand === "build" && line.has("--production");
    return isProduction ? { name: "production", subcommand, flag: "--production" } : undefined;
  },
  compiler: { subcommand: "build", api: /\bBun\.build\(/ },
  source: { environments: ["Bun.env", "bun#env"] },
  setUp: {
    advice: 'In bunfig.toml, add preload = ["envtree/load"] at the top, and again under [test] for bun test.',
    configs: ["bunfig.toml"],
    isDone(setUp) {
      const runsFile = setUp.calls.some(
        ({ words, wrapper }) => !wrapper && words.some((word) => SOURCE_FILE.test(word)),
      );
      return (!runsFile || setUp.config.includes("envtree")) && !testsWithoutEnvtree(setUp);
    },
    faultOf(setUp, values) {
      if (!setUp.config.includes("envtree") || !testsWithoutEnvtree(setUp)) return undefined;
      const lost = values.filter(isLostWithoutEnvtree);
      return faultFor("bun test runs only the preload under [test], and so goes without", lost);
    },
  },
};

function testsWithoutEnvtree({ config, calls, textOf }: PackageSetUp): boolean {
  const table =
    /^\[test\]([\s\S]*?)(?=^\[|(?![\s\S]))/m.exec(config)?.[1] ?? /^test\.preload.*/m.exec(config)?.[0] ?? "";
  // A preloaded file may import envtree itself.
  const loads = (words: string[]): boolean => words.some((word) => `${word}${textOf(word)}`.includes("envtree"));
  const isBare = calls.some(({ mode, wrapper, words }) => mode?.subcommand === "test" && !wrapper && !loads(words));
  return isBare && !loads(table.split(/["']/));
}

function invocationsOf(words: string[]): Invocation[] {
  const before = new CommandLine(words, VALUE_FLAGS, true);
  const [first = "", ...others] = before.rest;
  if (first === "x") {
    const line = new CommandLine(others, VALUE_FLAGS, true);
    return [{ command: line.rest }, ...flagDoubts(line, SWITCHES)];
  }
  if (first === "exec") return [{ shellLine: others.join(" ") }];
  if (BUILT_IN_COMMANDS.split(" ").includes(first) && !before.has(IN_PACKAGES)) return [];
  const line = first === "run" ? new CommandLine(words.toSpliced(-before.rest.length, 1), VALUE_FLAGS, true) : before;
  const [script, ...rest] = line.rest;
  if (script === undefined) return [];
  const scriptArguments = rest.slice(Number(rest[0] === "--"));
  const packages = line.has(IN_PACKAGES) ? line.values("-F --filter") : undefined;
  const isFile = /\.[cm]?[jt]sx?$|\.html$|^\.\.?$/.test(script);
  const command = isFile ? undefined : [script, ...scriptArguments];
  const isOptional = isFile || line.has("--if-present");
  return [
    { script, scriptArguments, command, isOptional, directory: line.value("--cwd"), packages },
    ...flagDoubts(line, SWITCHES),
  ];
}
