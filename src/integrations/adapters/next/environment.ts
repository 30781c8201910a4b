// Next has loaded the app's files, with its own expansion, before it reads the config.
// So we take the true shell from Next, resolve everything ourselves, and write that over Next's result.
import { createRequire } from "node:module";
import path from "node:path";
import { exportedVariables } from "../../../core/inherited/exported-variables";
import { filesOfMode } from "../../../core/inherited/known-loaders";
import { type Shell, shellFrom, shellOf, type Variables } from "../../../core/inherited/shell";
import { EnvironmentWriter } from "../../../core/loader/environment-writer";
import { type EnvChange, ResolutionWatcher } from "../../../core/loader/resolution-watcher";
import type { Evaluation } from "../../../core/resolve/evaluate";
import type { Options } from "../../../core/resolve/options/types";
import { isOfOtherMode, keysOfOtherModes } from "../../../core/resolve/other-modes";
import { EnvtreeError } from "../../../core/support/errors";
import { processWide } from "../../../core/support/memo";
import { say } from "../../../core/support/stderr";
import { appSettings } from "../app-settings";

/** As much of @next/env as is used here. */
interface NextEnv {
  /** The environment before Next loaded the app's files. */
  initialEnv?: Variables;
  loadEnvConfig(directory: string): { loadedEnvFiles: { path: string }[] };
}

/** Reading this variable starts a reload, so a load must never read it. See `afterEachReset`. */
const RESET_SENSOR = "__ENVTREE_NEXT";

/** For a config that is not told the phase. NODE_ENV alone would mislead, as a user may set it for any command. */
export function isDevServer(): boolean {
  const { NEXT_PRIVATE_WORKER, __NEXT_DEV_SERVER, NEXT_RUNTIME, NODE_ENV } = process.env;
  if (NEXT_PRIVATE_WORKER || __NEXT_DEV_SERVER) return true;
  // The `next` command sets NEXT_RUNTIME. Without it, a custom server or another tool is reading the config.
  return !NEXT_RUNTIME && NODE_ENV !== "production";
}

export function loadForNext(appDirectory: string, options: Options, isDev: boolean): void {
  const nextEnv = nextEnvOf(appDirectory);
  // It is unset when another tool reads the config, and then nothing has been loaded.
  const initialEnv = nextEnv.initialEnv ?? processWide("shell", () => ({ ...process.env }));
  const { processEnv = process.env } = options;
  // Next calls the config several times in one process. What a pipe or a secret store gave is kept between the calls.
  const state = processWide("next", () => ({
    writer: new EnvironmentWriter(),
    stop: () => {},
    pipes: new Map<string, Buffer>(),
  }));
  const isNextsEnvironment = processEnv === process.env;
  const shell = (): Shell =>
    isNextsEnvironment
      ? shellFrom(shellOf(initialEnv), () => Object.keys(initialEnv).filter((key) => key !== RESET_SENSOR))
      : state.writer.shell(processEnv);
  const mode = shell()("NODE_ENV") === "test" ? "test" : isDev ? "development" : "production";
  const command = { mode, isFlag: false, ignoresNodeEnv: true };
  // As in Next, tests do not see .env.local.
  const fallbacks = mode === "test" ? { priorities: { ".env.local": null } } : {};
  const watcher = new ResolutionWatcher(
    (disk) => appSettings(options, appDirectory, { shell: shell(), disk, command, fallbacks }),
    undefined,
    state.pipes,
  );
  const apply = (): void => {
    state.writer.apply(watcher.evaluation);
    if (isNextsEnvironment && nextEnv.initialEnv) dropOtherModes(nextEnv, appDirectory, mode, watcher.evaluation);
  };
  const onChange = ({ added, changed, removed }: EnvChange): void => {
    apply();
    const inlined = [...added, ...changed, ...removed].filter((key) => key.startsWith("NEXT_PUBLIC_"));
    if (inlined.length) say(`if pages do not show the new ${inlined.join(", ")}, restart next dev.`);
  };
  apply();
  state.stop();
  if (isDev) state.stop = watcher.start(onChange, false);
  if (!isNextsEnvironment) return;

  const ours = exportedVariables(watcher.evaluation);
  watcher.evaluation.inherited.removeCopies(initialEnv, ours);
  keepOutOfShell(initialEnv, ours);
  afterEachReset(initialEnv, () => {
    watcher.reload();
    // Next has wiped the environment, so what stood under our values is gone too.
    state.writer = new EnvironmentWriter();
    apply();
  });
}

/** Next has loaded the files of its own mode, and would copy them into its standalone output. */
function dropOtherModes(nextEnv: NextEnv, appDirectory: string, nextMode: string, evaluation: Evaluation): void {
  // After Next's own call, this only gives the list that the build goes on to use.
  const { loadedEnvFiles: list } = nextEnv.loadEnvConfig(appDirectory);
  const files = filesOfMode(nextMode).map((name) => path.join(appDirectory, name));
  for (const key of keysOfOtherModes(files, nextMode, evaluation).keys()) delete process.env[key];
  const kept = list.filter((file) => !isOfOtherMode(path.join(appDirectory, file.path), nextMode, evaluation));
  list.splice(0, list.length, ...kept);
}

/** The copy of @next/env that the app's Next uses. */
function nextEnvOf(appDirectory: string): NextEnv {
  try {
    const next = createRequire(path.join(appDirectory, "next.config.js")).resolve("next/package.json");
    return createRequire(next)("@next/env") as NextEnv;
  } catch (cause) {
    const message = `Next.js is not installed for ${appDirectory}. Install it, or set "cwd" to the app's directory.`;
    throw new EnvtreeError("FRAMEWORK_NOT_FOUND", message, {}, cause);
  }
}

/**
 * Next adds to `initialEnv` whatever was set while the config's module ran, as our values are when a plugin spreads the
 * config. They would then pass for the shell's and never change, so this ignores those assignments.
 */
function keepOutOfShell(initialEnv: Variables, ours: Variables): void {
  for (const [key, ourValue] of Object.entries(ours)) {
    const before = shellOf(initialEnv)(key);
    const set = (value: string): void => {
      if (value !== ourValue) Object.defineProperty(initialEnv, key, { value, writable: true, enumerable: true });
    };
    const enumerable = before !== undefined;
    Object.defineProperty(initialEnv, key, { get: () => before, set, enumerable, configurable: true });
  }
}

/**
 * When an app's file changes, Next copies `initialEnv` back into process.env and loads the files again, with no event.
 * A getter in that object hears of it, and the microtask runs before Next inlines any value.
 */
function afterEachReset(initialEnv: Variables, listener: () => void): void {
  let isQueued = false;
  const get = (): string => {
    if (!isQueued) {
      queueMicrotask(() => {
        isQueued = false;
        listener();
      });
    }
    isQueued = true;
    return "1";
  };
  Object.defineProperty(initialEnv, RESET_SENSOR, { get, set: () => {}, enumerable: true, configurable: true });
}
