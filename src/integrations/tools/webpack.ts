// webpack and its dotenv plugin, and Rspack, which has the same command line.
import { CommandLine } from "./command-line";
import { type ModeReader, modesFrom } from "./modes";
import { faultFor } from "./set-up";
import type { Tool } from "./tool";

export const webpack: Tool = {
  name: "webpack",
  packages: ["webpack", "webpack-cli"],
  programs: ["webpack", "webpack-cli", "webpack-dev-server"],
  modeOf: bundlerMode("webpack", "--mode --config-node-env --node-env"),
  files: { buildConfig: /^webpack\.config\./ },
};

export const rspack: Tool = {
  name: "Rspack",
  packages: ["@rspack/cli"],
  programs: ["rspack"],
  modeOf: bundlerMode("rspack", "--node-env --nodeEnv --mode -m"),
};

export const dotenvWebpack: Tool = {
  name: "dotenv-webpack",
  packages: ["dotenv-webpack"],
  setUp: {
    advice: "Give the plugin systemvars: true, and start webpack through envtree.",
    configs: ["webpack.config.*"],
    isDone: () => true,
    faultOf({ config }, values) {
      if (!config.includes("dotenv-webpack") || /\bsystemvars\b(?!:\s*false)/.test(config)) return undefined;
      // It reads one file: the package's .env, unless its `path` names another.
      const named = /["'`]([\w./-]*\.env\b[\w.-]*)["'`]/.exec(config)?.[1]?.replace(/^\.\//, "") ?? ".env";
      const isInFile = (ownFile: string | undefined): boolean =>
        ownFile ? ownFile === named : named.startsWith("../");
      const unresolved = values.filter(
        ({ ownFile, needsEnvtree, isRead }) => isInFile(ownFile) && needsEnvtree && isRead(),
      );
      return faultFor(
        "dotenv-webpack reads the file itself, and so bundles the encrypted or unresolved text of",
        unresolved,
      );
    },
  },
};

/**
 * Without a flag the config file decides, and only a config that sets no mode is built for production. Where it computes
 * its mode or imports another file, the mode is unknown.
 */
function bundlerMode(name: string, flags: string): ModeReader {
  const modeByTable = modesFrom({
    defaults: { production: "* build bundle b preview", development: "serve server s dev watch w webpack-dev-server" },
    modeless: "help h version v info i configtest t init",
    flags,
  });
  return (words, program, view) => {
    const mode = modeByTable(words, program, view);
    if (!mode || mode.flag) return mode?.name === "none" ? undefined : mode;
    const named = new CommandLine(words, "-c --config").values("-c --config");
    const files = named.length
      ? named
      : ["js", "cjs", "mjs", "ts", "cts", "mts"].map((ending) => `${name}.config.${ending}`);
    const config = files.map((file) => view.textOf(file) ?? "").join("\n");
    const [setting, another] = config.matchAll(/\bmode\b["']?(?:\s*:\s*["'`](development|production)["'`]\s*[,}\n])?/g);
    if (setting) return setting[1] && !another ? { ...mode, name: setting[1] } : undefined;
    return /(?:require\(|from )["']\./.test(config) ? undefined : mode;
  };
}
