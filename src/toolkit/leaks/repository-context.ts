// What the repository around a value says about it: whether it is public, a name of the project, or made up.
import path from "node:path";
import type { EnvFile } from "../../core/resolve/env-file";
import type { Settings } from "../../core/resolve/options/settings";
import { looksRandom } from "../../core/secrets/values";
import { memoized, remember } from "../../core/support/memo";
import { isWithin, slashedPath } from "../../core/support/paths";
import { valueIn } from "../../core/syntax/value";
import { TOOLS } from "../../integrations/tools/all-tools";
import { browserPrefixOf } from "../../integrations/tools/browser-prefixes";
import { askGit, repositoryOf } from "../../integrations/workspace/git/git";
import { nearestPackage, type Package } from "../../integrations/workspace/package";
import { workspaceIfReadable } from "../../integrations/workspace/workspace";
import { hasDummyWord, isLocalHost, looksHandWritten } from "./dummy-values";

const DEPLOYED_FILE = /[._-](?:prod(?:uction)?|stag(?:e|ing)|preview|live)(?:$|[._-])/;
/** By its name, or by a directory above it. */
const TEST_FILE = /\.(?:test|testing|ci|e2e|mock)(?:\.local)?$|(?:^|\/)(?:_*tests?_*|e2e|cypress|_*fixtures_*)\//;
const NAMES_A_THING = /(?:^|_)(?:USER(?:NAME)?|DB|DATABASE|NAME|HOST)$/i;
const NAMES_ITS_KIND = /secret|token|passw|key/i;
const PASSWORD_KEY = /^(.*?)(?:ROOT_)?(?:PASS(?:WORD|WD)?|PWD)$/i;
const ADDRESS = /:\/\/([^\s/:@]*):([^\s/]+)@([^\s/?#]+)(?:\/([\w.-]+))?/g;
/** Git is asked about the last commit's version of no more files than this. */
const MOST_FILES_ASKED = 50;

/** A secret's value, or a password inside it. */
export interface SuspectedSecret {
  key: string;
  value: string;
  text: string;
  /** Undefined for a value of the shell. */
  file: EnvFile | undefined;
}

/** `Acme_Shop` and `acme-shop` are one name. */
const asName = (text: string): string => text.toLowerCase().replace(/[-_. ]/g, "");

/** Nothing is read until a value needs it, and a random value never does. */
export class RepositoryContext {
  /** The .env files and examples, whose users and databases are names too. */
  files: EnvFile[] = [];
  readonly #settings: Settings;
  readonly #root: string | undefined;
  readonly #committed = new Map<string, boolean>();
  #names: Set<string> | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#root = repositoryOf(settings.cwd, settings.disk);
  }

  /** A file is loaded by its own package and by those below it, and the shell by all. */
  isSentToBrowser(key: string, file: EnvFile | undefined): boolean {
    if (!browserPrefixOf(key, TOOLS)) return false;
    if (browserPrefixOf(key, [])) return true;
    const directory = file ? path.dirname(file.path) : undefined;
    const below = this.#packages().filter((one) => !directory || isWithin(directory, one.directory));
    const own = nearestPackage(directory ?? this.#settings.cwd, this.#settings.disk);
    return [own, ...below].some((one) => one && browserPrefixOf(key, one.tools));
  }

  /** The name of the project, a package, a user or a database stands in many files, whatever else it is. */
  isName(text: string): boolean {
    if (looksRandom(text)) return false;
    this.#names ??= new Set(this.#readNames().map(asName));
    return this.#names.has(asName(text));
  }

  /** Whether it is a password that only repeats a name, and opens no remote service that we know of. */
  isNamedAfterProject(candidate: SuspectedSecret): boolean {
    return this.isName(candidate.text) && !isDeployedFile(candidate.file) && serviceLocation(candidate) !== "remote";
  }

  /**
   * Whether it is a test's dummy, or a local service's password in plain words. Most such values are harmless only if the
   * team already shares them in the repository, while a new one may be somebody's own.
   */
  dummyStatus(candidate: SuspectedSecret): "certainly" | "if committed" | undefined {
    const { key, text, file } = candidate;
    if (isDeployedFile(file) || !looksHandWritten(text)) return undefined;
    const place = serviceLocation(candidate);
    if (place === "remote") return undefined;
    const isForTests = this.#isTestFile(file);
    // A CI workflow gives its steps values such as `client_secret` and `playwright-token`.
    const isDummy = hasDummyWord(text) || asName(key).includes(asName(text)) || (!file && NAMES_ITS_KIND.test(text));
    if (isForTests && isDummy) return "certainly";
    return isForTests || isDummy || place === "local" ? "if committed" : undefined;
  }

  /** Whether the last commit holds a text. The working tree is searched first, as that is quick and never fetches. */
  isCommitted(text: string): boolean {
    const root = this.#root;
    if (!root || /[\r\n]/.test(text)) return false;
    // The text goes through stdin, as other users can see a process's arguments.
    const options = { input: text, accept: [0, 1], disk: this.#settings.disk };
    const filesWithText = (...where: string[]): string[] =>
      askGit(root, ["grep", "--no-color", "-lzIF", "-f", "-", ...where], options).names ?? [];
    return remember(this.#committed, text, () => {
      const holders = filesWithText().slice(0, MOST_FILES_ASKED);
      return holders.length > 0 && filesWithText("HEAD", "--", ...holders.map((one) => `:(literal)${one}`)).length > 0;
    });
  }

  #packages(): Package[] {
    return workspaceIfReadable(this.#settings.cwd, this.#settings.disk)?.all ?? [];
  }

  #readNames(): string[] {
    const ofPackages = this.#packages().flatMap(({ name }) => name.replace(/^@/, "").split("/"));
    const inFiles = this.files.flatMap(({ text, variables }) =>
      variables.flatMap((variable) => {
        const value = valueIn(text, variable);
        if (NAMES_A_THING.test(variable.key)) return value;
        return [...value.matchAll(ADDRESS)].flatMap(([, user = "", , , database = ""]) => [user, database]);
      }),
    );
    return [path.basename(this.#root ?? this.#settings.cwd), ...ofPackages, ...inFiles.filter(looksHandWritten)];
  }

  #isTestFile(file: EnvFile | undefined): boolean {
    const base = this.#root ?? this.#settings.cwd;
    return file !== undefined && TEST_FILE.test(slashedPath(base, file.path));
  }
}

function isDeployedFile(file: EnvFile | undefined): boolean {
  return file !== undefined && DEPLOYED_FILE.test(path.basename(file.path));
}

const addressesIn = memoized(({ text, variables }: EnvFile) =>
  variables
    .map((variable) => ({ key: variable.key, value: valueIn(text, variable) }))
    .filter(({ key, value }) => key.endsWith("HOST") || value.includes("://")),
);

/** Where the service is that a password opens: by the address that holds it, or by `DB_HOST` beside `DB_PASSWORD`. */
function serviceLocation({ key, value, text, file }: SuspectedSecret): "local" | "remote" | undefined {
  const prefix = PASSWORD_KEY.exec(key)?.[1];
  const hosts = [{ key, value }, ...(file ? addressesIn(file) : [])].flatMap((one) => {
    if (prefix !== undefined && one.key === `${prefix}HOST`) return one.value || [];
    const addresses = [...one.value.matchAll(ADDRESS)];
    return addresses.flatMap(([, , password, host = ""]) => (password === text ? host : []));
  });
  if (!hosts.length) return undefined;
  return hosts.every(isLocalHost) ? "local" : "remote";
}
