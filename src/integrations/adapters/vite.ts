// process.env outranks Vite's own files, so writing the whole resolution there makes ours the one that counts.
// The plugin writes twice. Frameworks read the environment in their `config` hooks, so the first write comes before all
// of those. Any of them may still change `root` or `envDir`, so the second comes after them, and it is the one that reports.
import path from "node:path";
import { exportedVariables } from "../../core/inherited/exported-variables";
import { viteLoad } from "../../core/inherited/known-loaders";
import { EnvironmentWriter } from "../../core/loader/environment-writer";
import { ResolutionWatcher } from "../../core/loader/resolution-watcher";
import { Disk } from "../../core/resolve/disk";
import type { Evaluation } from "../../core/resolve/evaluate";
import type { Settings } from "../../core/resolve/options/settings";
import { checkOptions } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import { keysOfOtherModes } from "../../core/resolve/other-modes";
import { resolveAndReport } from "../../core/resolve/resolve";
import { scopeOf } from "../../core/resolve/scope/scope";
import { evaluateWithSecrets } from "../../core/resolve/with-secrets";
import { processWide, remember } from "../../core/support/memo";
import { isWithin } from "../../core/support/paths";
import { isRecord } from "../../core/support/values";
import { runningAstro } from "../tools/astro";
import { appSettings, reportKeysOfOtherModes, vitePriorities } from "./app-settings";

// As much of Vite's types as is used here, so that envtree needs no Vite to be compiled against.
interface ViteConfig {
  root?: string;
  envDir?: string | false;
  /** The older spelling of `envDir: false`. */
  envFile?: boolean;
  configFile?: string | false;
  plugins?: unknown[];
}

interface VitestConfig extends ViteConfig {
  test?: { env?: object; projects?: unknown };
}

interface ViteServer {
  environments?: object;
  restart(): Promise<void>;
}

/** What `envtree()` gives. It fits Vite's `Plugin`, and only Vite calls its members. */
export interface EnvtreePlugin {
  name: string;
  enforce: "post";
  apply(config: ViteConfig, context: { mode: string }): boolean;
  config: { order: "post"; handler(config: ViteConfig, context: { mode: string }): object | undefined };
  configResolved(config: { env: object; plugins: readonly { name: string }[] }): void;
  configureServer(server: ViteServer): void;
  closeBundle(): void;
}

/** The environment before the rest of the config, and any other plugin, has run. */
const atImport = { ...process.env };

/**
 * A Vite and Vitest plugin that layers the app's files over those above it, and restarts the dev server when one
 * changes. Only keys with Vite's `envPrefix` reach the browser. Its place among the other plugins does not matter.
 *
 * As in Vite, `.env.[mode]` outranks `.env.local`, except under `deployedModes`. `envDir: false` loads nothing unless
 * `cwd` or `path` is given.
 *
 * @param options The resolver's options. Here `strategy` defaults to `"cascade"`, `cwd` to Vite's `envDir` or root,
 *   and `mode` to Vite's own.
 * @example
 * // vite.config.js
 * import { envtree } from "envtree/vite";
 *
 * export default { plugins: [envtree()] };
 */
export function envtree(options?: Options): EnvtreePlugin {
  const checked = checkOptions(options);
  // A restart makes a new plugin, which must not take the old one's values for the shell's.
  const writers = processWide("vite-writers", () => new WeakMap<object, EnvironmentWriter>());
  const target = checked.processEnv ?? process.env;
  const writer = remember(writers, target, () => new EnvironmentWriter());
  const stops = new WeakMap<object, () => void>();
  const pipes = new Map<string, Buffer>();
  let watcher: ResolutionWatcher | undefined;
  let hasWritten = false;
  /** The keys that Vite would add from the files of its own mode, where that is not ours. */
  let otherKeys = new Map<string, string>();

  const isTurnedOff = ({ envDir, envFile }: ViteConfig): boolean =>
    (envDir === false || envFile === false) && !checked.cwd && !checked.path;

  const write = (evaluation: Evaluation): void => {
    writer.apply(evaluation, withoutNodeEnv(exportedVariables(evaluation)));
    hasWritten = true;
  };

  const writeEarly = (config: ViteConfig, mode: string): void => {
    const evaluation = evaluateWithSecrets(settingsFor(checked, config, mode, writer, new Disk(pipes)));
    // Other faults wait for the last mode and root, but a reference must never be written in place of its secret.
    const unfetched = evaluation.failures.find(({ code }) => code === "SECRET_UNAVAILABLE");
    if (unfetched) throw unfetched;
    write(evaluation);
  };

  // Astro fixes the private keys of `import.meta.env` before it starts Vite, so no hook comes early enough.
  const astro = runningAstro(process.argv);
  if (astro) writeEarly(astro, astro.mode);

  return {
    name: "envtree",
    enforce: "post",

    // Vite asks this of every plugin before it runs the first hook of any.
    apply(config, { mode }) {
      if (!isTurnedOff(config)) writeEarly(config, mode);
      return true;
    },

    config: {
      order: "post",
      handler(config: VitestConfig, { mode }) {
        watcher = undefined;
        if (isTurnedOff(config)) {
          // React Router starts a second Vite in this process, without a config file. The first still needs the values.
          if (hasWritten || config.configFile !== false) writer.undo();
          return undefined;
        }
        const getSettings = (disk: Disk): Settings => settingsFor(checked, config, mode, writer, disk);
        watcher = new ResolutionWatcher(getSettings, resolveAndReport, pipes);
        const { evaluation } = watcher;
        write(evaluation);
        const { scoped } = evaluation.settings;
        if (process.env.VITEST) {
          // Vitest's projects share one process.env, so each also gets its values by name. What is left in process.env,
          // or given to the root, reaches all of them, which `scoped` forbids.
          const env = scoped && config.test?.projects ? {} : withoutNodeEnv(evaluation.resolution.env);
          config.test = { ...config.test, env: { ...env, ...config.test?.env } };
          if (scoped && hasVitestProjects(config)) {
            writer.undo();
            for (const key of evaluation.keysToUnset) delete target[key];
          }
        }
        otherKeys = checked.processEnv
          ? new Map()
          : keysOfOtherModes(viteLoad(envDirectoryOf(config), mode).files, mode, evaluation);
        // A framework's own hook may have copied them already.
        for (const key of otherKeys.keys()) delete process.env[key];
        // Vite would read those keys, and the ones that `scoped` withholds from an `envDir` above the app.
        return scoped || otherKeys.size ? { envDir: false } : undefined;
      },
    },

    // Vite 5 knows no `envDir: false`, and these two frameworks read the files by themselves.
    configResolved({ env, plugins }) {
      const readsFiles = plugins.some(({ name }) => /^(?:vite-plugin-sveltekit|astro:)/.test(name));
      reportKeysOfOtherModes([...otherKeys].filter(([key]) => readsFiles || key in env));
    },

    configureServer(server) {
      if (!watcher) return;
      const stop = watcher.start(() => server.restart(), false);
      for (const environment of Object.values(server.environments ?? {})) stops.set(environment, stop);
    },

    // On a restart the old server closes after the new one has started.
    closeBundle(this: { environment: object }) {
      stops.get(this.environment)?.();
    },
  };
}

function envDirectoryOf({ root = "", envDir }: ViteConfig): string {
  return path.resolve(root, envDir || "");
}

function settingsFor(
  options: Options,
  config: ViteConfig,
  mode: string,
  writer: EnvironmentWriter,
  disk: Disk,
): Settings {
  const root = path.resolve(config.root ?? "");
  const envDirectory = envDirectoryOf(config);
  const command = { mode, isFlag: isModeGiven(mode), ignoresNodeEnv: true };
  const context = { shell: writer.shell(options.processEnv), disk, command };
  let settings = appSettings(options, envDirectory, context);
  const fromApp = isWithin(root, envDirectory) ? undefined : appSettings(options, root, context);
  if (fromApp && scopeOf(fromApp)) {
    // `scoped` is about the app, so the walk starts there, and an `envDir` outside it counts as lying above it.
    const { directories } = settings.walk;
    const own = fromApp.walk.directories.filter((directory) => !directories.includes(directory));
    settings = { ...fromApp, walk: { ...settings.walk, directories: [...own, ...directories] } };
  }

  const earlierLoads = [viteLoad(envDirectory, mode, (key) => process.env[key] !== atImport[key])];
  // Vitest copies its root's public keys before it reads the config of a project.
  if (process.env.VITEST && hasVitestProjects(config))
    earlierLoads.push(viteLoad(process.cwd(), mode, (key) => key.startsWith("VITE_")));

  return { ...settings, earlierLoads, priorities: vitePriorities(settings) };
}

/** Whether the user named the mode. The config cannot say, as frameworks pass Vite's default mode on as their own. */
function isModeGiven(mode: string): boolean {
  const defaults = ["development", "production", ...(process.env.VITEST ? ["benchmark"] : [])];
  return !defaults.includes(mode) || process.argv.some((word) => /^(?:-m|--mode)(?:=|$)/.test(word));
}

/** Whether this is the config of one of Vitest's projects, or of the root that lists them. */
function hasVitestProjects({ test, plugins = [] }: VitestConfig): boolean {
  return (
    Boolean(test?.projects) || plugins.flat().some((plugin) => isRecord(plugin) && plugin.name === "vitest:project")
  );
}

/** NODE_ENV chooses between a production and a development build. That is for Vite and the shell to say. */
function withoutNodeEnv<Value>({ NODE_ENV: _, ...others }: Record<string, Value>): Record<string, Value> {
  return others;
}
