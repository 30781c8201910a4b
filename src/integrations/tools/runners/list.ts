import { ENV_LOADERS, envLoader } from "./env-loaders";
import { npm, npx } from "./npm";
import { pnpm } from "./pnpm";
import type { Runner } from "./runner";
import { concurrently, npmRunAll } from "./script-runners";
import { crossEnvShell, env, shell, wrapper } from "./wrappers";
import { yarn } from "./yarn";

/** By the names of their programs. A tool that also starts programs, such as Bun, says so in its own file. */
export const RUNNERS: ReadonlyMap<string, Runner> = new Map(
  Object.entries({
    npm,
    npx,
    pnpm,
    yarn,
    env,
    "bunx pnpx": wrapper("-p --package"),
    "npm-run-all npm-run-all2 run-s run-p": npmRunAll,
    "concurrently conc": concurrently,
    "sh bash zsh dash": shell,
    "cross-env": env,
    "cross-env-shell": crossEnvShell,
    "c8 nyc": wrapper(
      "-r --reporter -x --exclude -n --include -o --reports-dir --report-dir --branches --functions --lines --statements",
    ),
    "corepack time nohup": wrapper(),
    [[...ENV_LOADERS.keys()].join(" ")]: envLoader,
  }).flatMap(([names, runner]) => names.split(" ").map((name): [string, Runner] => [name, runner])),
);
