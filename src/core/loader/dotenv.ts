import type { Value } from "../edit/input";
import { shellWithout } from "../inherited/shell";
import { Disk } from "../resolve/disk";
import type { Evaluation, Resolution } from "../resolve/evaluate";
import { isStrict } from "../resolve/options/deployed-modes";
import { readSettings, resolveSettings, type Settings } from "../resolve/options/settings";
import { checkOptions, OPTION_NAMES } from "../resolve/options/table";
import type { OptionName, Options } from "../resolve/options/types";
import { priorityTable, rank, winnerOf } from "../resolve/rank";
import { resolveAndReport } from "../resolve/resolve";
import { DEFAULT_DEPTH } from "../resolve/walk";
import { evaluateWithSecrets } from "../resolve/with-secrets";
import { EnvtreeError } from "../support/errors";
import { decode } from "../syntax/decode";
import { parseText } from "../syntax/value";
import { EnvironmentWriter } from "./environment-writer";
import type { OptionProperties } from "./option-properties";
import { removeValues, type SaveOptions, saveValues } from "./save";

/** What dotenv's `config()` returns. */
export interface ConfigOutput {
  /** The effective value of every key that a loaded file defines. */
  parsed?: Record<string, string>;
  /** Why the first file that was chosen could not be read. */
  error?: EnvtreeError;
}

/** What a `DotenvMatcher` says of one directory. */
export interface DotenvMatcherResult {
  /** Ends the search when it is set. */
  foundPath: string | null | undefined;
  /** What `find` gives if the search ends here. */
  foundDotenv: string | null | undefined;
}

/** Is called by `find` for each directory of the walk, with what was found so far. */
export type DotenvMatcher = (found: string | null | undefined, directory: string) => DotenvMatcherResult;

export interface Dotenv extends OptionProperties {}

/**
 * Loads and saves the environment of one directory. Each option is also a property.
 *
 * @example
 * const dotenv = new Dotenv({ mode: "production" }).load();
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines the interface's properties
export class Dotenv {
  // `import dotenv from "dotenv-mono"` gives an ES module all of that package's exports, and so must our default.
  /** The same as the function `load`. */
  static readonly load = load;
  /** The same as the function `load`. */
  static readonly dotenvLoad = load;
  /** The same as the function `config`. */
  static readonly config = config;
  /** The same as the function `config`. */
  static readonly dotenvConfig = config;
  /** The same as the function `parse`. */
  static readonly parse = parse;
  /** The class itself. */
  static readonly Dotenv: typeof Dotenv = Dotenv;
  /** The class itself. */
  static readonly default: typeof Dotenv = Dotenv;

  /** The effective value of every key that a loaded file defines. */
  env: Record<string, string> = {};
  /** The text of the winning file. */
  plain = "";
  /** The last load, in the form that dotenv's `config()` returns. */
  config: ConfigOutput = {};
  /** The details of the last load. */
  resolution: Resolution | undefined;

  #options: Options;
  #writer = new EnvironmentWriter();
  #pipes = new Map<string, Buffer>();

  static {
    // A bundler renames a class that refers to itself.
    Object.defineProperty(Dotenv, "name", { value: "Dotenv" });
    for (const name of OPTION_NAMES) {
      Object.defineProperty(Dotenv.prototype, name, {
        configurable: true,
        get(this: Dotenv) {
          return this.#option(name);
        },
        set(this: Dotenv, value: unknown) {
          const checked = checkOptions({ [name]: value });
          // As in dotenv-mono, null and undefined leave an option as it is, but reset `cwd`.
          if (value != null || name === "cwd") delete this.#options[name];
          Object.assign(this.#options, checked);
        },
      });
    }
  }

  /**
   * Loads nothing yet.
   *
   * @example
   * const dotenv = new Dotenv({ strategy: "cascade" }).load();
   */
  constructor(options?: Options) {
    this.#options = checkOptions(options);
  }

  /**
   * Resolves and, unless it is given false, writes to `process.env`, replacing what this instance wrote before.
   *
   * @example
   * dotenv.load().env.PORT;
   */
  load(loadOnProcess = true): this {
    this.#pipes = new Map();
    const evaluation = resolveAndReport(this.#settings());
    if (loadOnProcess) this.#writer.apply(evaluation);
    return this.#keep(evaluation);
  }

  /**
   * Gives the same `env` as `load`, without touching `process.env`.
   *
   * @example
   * const { env } = new Dotenv({ mode: "test" }).loadFile();
   */
  loadFile(): this {
    return this.load(false);
  }

  /**
   * Takes back what `load` wrote to `process.env`.
   *
   * @example
   * afterEach(() => dotenv.unload());
   */
  unload(): this {
    this.#writer.undo();
    return this;
  }

  /**
   * The best file on the walk, or what `matcher` finds there. Null if there is none.
   *
   * @example
   * new Dotenv().find(); // "/repo/.env"
   */
  find(matcher?: DotenvMatcher): string | null | undefined {
    const settings = this.#settings();
    if (!matcher) return winnerOf(rank({ ...settings, path: "" })) ?? null;
    let found: string | null | undefined = null;
    for (const directory of settings.walk.directories) {
      const result = matcher(found, directory);
      found = result.foundDotenv;
      if (result.foundPath) break;
    }
    return found;
  }

  /**
   * The same as the function `parse`.
   *
   * @example
   * dotenv.parse("A=1"); // { A: "1" }
   */
  parse<Parsed extends Record<string, string> = Record<string, string>>(source: string | Uint8Array): Parsed {
    return parse(source);
  }

  /**
   * Writes values to the winning file so that they load back as given. In an encrypted file it encrypts them.
   * `process.env` is left alone.
   *
   * @example
   * dotenv.save({ DB_PASSWORD: "pa$$ #word" });
   */
  save(changes: Readonly<Record<string, Value>>, options: SaveOptions = {}): this {
    return this.#refresh(saveValues(this.#settings(), changes, options));
  }

  /**
   * Takes every definition of these keys out of the winning file.
   *
   * @example
   * dotenv.remove("OLD_TOKEN");
   */
  remove(...keys: string[]): this {
    removeValues(this.#settings(), keys);
    return this.#refresh(new Map());
  }

  #settings(read = resolveSettings): Settings {
    const shell = this.#writer.shell(this.#options.processEnv);
    return read(this.#options, { shell, disk: new Disk(this.#pipes) });
  }

  #option(name: OptionName): unknown {
    if (name === "priorities") return priorityTable(this.#settings(readSettings));
    if (name === "strict") return isStrict(this.#settings(readSettings));
    const value = this.#options[name] ?? this.#settings(readSettings)[name];
    return value ?? { depth: DEFAULT_DEPTH, processEnv: process.env }[name as string];
  }

  #keep({ resolution, loaded, fileErrors: [error] }: Evaluation): this {
    this.resolution = resolution;
    this.env = { ...resolution.env };
    this.plain = loaded.find((file) => file.path === resolution.winner)?.text ?? "";
    this.config = error ? { parsed: this.env, error } : { parsed: this.env };
    return this;
  }

  /** The write is done, so nothing here may throw: a fault elsewhere in the files is for the next load to report. */
  #refresh(saved: Map<string, string>): this {
    try {
      const settings = this.#settings();
      // `env` shows what was saved, even where the shell still holds an older value.
      const shell = shellWithout(settings.shell, (key) => saved.has(key) && !settings.override);
      return this.#keep(evaluateWithSecrets({ ...settings, shell }, { isOffline: true }));
    } catch (error) {
      if (!(error instanceof EnvtreeError)) throw error;
      Object.assign(this.env, Object.fromEntries(saved));
      this.config = { parsed: this.env, error };
      return this;
    }
  }
}

/**
 * Loads the environment into `process.env`. A variable that is already set there wins.
 *
 * @example
 * const { env } = load({ strategy: "cascade" });
 */
export function load(options?: Options): Dotenv {
  return new Dotenv(options).load();
}

/**
 * Loads the environment, and returns dotenv's `{ parsed, error }`.
 *
 * @example
 * const { parsed, error } = config({ path: ".env.ci" });
 */
export function config(options?: Options): ConfigOutput {
  return load(options).config;
}

/**
 * The keys and values of a text, unexpanded, as dotenv reads them. Bytes are decoded as a file's would be.
 *
 * @example
 * parse("PORT=3000 # the API"); // { PORT: "3000" }
 */
export function parse<Parsed extends Record<string, string> = Record<string, string>>(
  source: string | Uint8Array,
): Parsed {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    throw new EnvtreeError("INVALID_VALUE", "parse takes a string or a Buffer.");
  }
  return parseText(typeof source === "string" ? source : decode(Buffer.from(source)).text) as Parsed;
}
