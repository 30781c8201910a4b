// An environment as text for another program. In each format a value stays a value.
import { randomUUID } from "node:crypto";
import { EnvText } from "../../core/edit/env-text";
import { assign } from "../../core/edit/operations/assign";
import { EnvtreeError } from "../../core/support/errors";

type Format = (env: Record<string, string>, skip: (key: string, reason: string) => void) => string;

// Quoting cannot protect these: bash or zsh evaluates them, as arithmetic that can hold $(command) or as commands.
const ARITHMETIC = new Set(
  `BASHPID BASH_SUBSHELL COLUMNS EGID ERRNO EUID FUNCNEST GID HISTCMD HISTSIZE KEYTIMEOUT LINENO LINES LISTMAX LOGCHECK
  MAILCHECK OPTIND PPID RANDOM SAVEHIST SECONDS SHLVL SRANDOM TRY_BLOCK_ERROR TRY_BLOCK_INTERRUPT TTYIDLE UID
  ZLE_RPROMPT_INDENT ZSH_SUBSHELL TMOUT BAUD PERIOD DIRSTACKSIZE REPORTTIME REPORTMEMORY`.split(/\s+/),
);
const EXPANDED_LATER = /^(?:ENV|BASH_ENV|MAILPATH|R?PS[0-4]|[RS]?PROMPT[2-4]?)$/;
/** Each later step of a job starts new programs, which load the code that these name. */
const LOADS_CODE = /^(?:BASH_ENV|NODE_OPTIONS|LD_PRELOAD|LD_AUDIT|DYLD_INSERT_LIBRARIES)$/i;

function whyNotInShell(key: string, value: string): string | undefined {
  return /^[A-Za-z_]\w*$/.test(key) ? whyExecutable(key, value) : "a shell variable cannot have that name";
}

function whyExecutable(key: string, value: string): string | undefined {
  const isCode =
    key === "PROMPT_COMMAND" ||
    (ARITHMETIC.has(key) && !/^\d*$/.test(value)) ||
    (EXPANDED_LATER.test(key) && /[$`]/.test(value));
  return isCode ? "a shell would run its value" : undefined;
}

const joinEach = (env: Record<string, string>, toText: (key: string, value: string) => string): string =>
  Object.entries(env)
    .map(([key, value]) => toText(key, value))
    .join("");

export const FORMATS: Record<string, Format> = {
  dotenv: (env) =>
    String(
      assign(
        new EnvText(""),
        Object.entries(env).map(([key, value]) => ({ key, value })),
      ),
    ),

  json: (env) => `${JSON.stringify(env, null, 2)}\n`,

  shell: (env, skip) =>
    joinEach(env, (key, value) => {
      const reason = whyNotInShell(key, value);
      if (reason) skip(key, reason);
      return reason ? "" : `export ${key}='${value.replaceAll("'", "'\\''")}'\n`;
    }),

  github(env, skip) {
    // Made after the values were read, so none can hold it.
    const delimiter = `envtree_${randomUUID()}`;
    return joinEach(env, (key, value) => {
      const reason = LOADS_CODE.test(key) ? "later steps would run the code that it names" : whyExecutable(key, value);
      if (reason) skip(key, reason);
      return reason ? "" : `${key}<<${delimiter}\n${value}\n${delimiter}\n`;
    });
  },

  // Docker takes all that follows the = as the value, quotes and spaces included, and has no way to continue a line.
  docker(env) {
    const broken = Object.keys(env).filter((key) => /[\r\n]/.test(env[key] as string));
    if (!broken.length) return joinEach(env, (key, value) => `${key}=${value}\n`);
    const message = `Docker's env file cannot hold the line break in ${broken.join(", ")}. Store it as base64, or pass it by name: envtree -- docker run -e ${broken[0]} ...`;
    throw new EnvtreeError("INVALID_VALUE", message, { key: broken[0] });
  },
};

/** The commands that keep values out of a GitHub Actions log. The runner masks line by line, and decodes %25. */
export function githubMasks(values: string[]): string {
  const lines = new Set(values.flatMap((value) => value.split(/[\r\n]/).map((line) => line.trim())));
  lines.delete("");
  return [...lines].map((line) => `::add-mask::${line.replaceAll("%", "%25")}\n`).join("");
}
