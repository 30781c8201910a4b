// A loader that Node starts as a module, as in `node -r MODULE app.js`.

import { afterEquals, type Word } from "../../../integrations/commands/words";
import { PRELOADING_PROGRAMS } from "../../../integrations/tools/node";
import { LOADERS } from "../loaders/list";
import { type Loader, type OldCall, SHELL_VALUE, Untranslatable } from "../loaders/loader";

export interface Preload {
  loader: Loader;
  module: Word;
  /** The index of the word that holds the module. */
  moduleAt: number;
}

const ONLY_FOR_LOGS = /^DOTENV_(?:CONFIG_)?(?:QUIET|DEBUG)$/i;

/** `programAt` is the index of the program, after any launcher. */
export function findPreload(words: Word[], programAt: number): Preload | undefined {
  if (!PRELOADING_PROGRAMS.includes(words[programAt]?.raw ?? "")) return undefined;
  for (const [flagAt, flag] of words.entries()) {
    if (!/^(?:-r$|--(?:require|import)(?:=|$))/.test(flag.raw)) continue;
    const attached = afterEquals(flag);
    const module = attached ?? words[flagAt + 1];
    const loader = LOADERS.find(({ preloads }) => preloads?.includes(module?.text ?? ""));
    if (loader && module) return { loader, module, moduleAt: flagAt + Number(!attached) };
  }
  return undefined;
}

/** Fills the call from the settings that `envtree/load` reads in the same way. Any other that the loader reads stops it. */
export function readPreloadSettings(call: OldCall, words: Word[]): void {
  const flag = words.map(({ text }) => /^--env-file(?:-if-exists)?(?==|$)/.exec(text)?.[0]).find(Boolean);
  if (flag) throw new Untranslatable(`Node loads a file first, through ${flag}`);
  const fromVariables = Object.entries(call.assignments).filter(([name]) => isSetting(name, call.loader));
  const fromArguments = words.flatMap((word): [string, string][] => {
    const [, name, value = ""] = /^(dotenv_config_\w+)=(.*)/s.exec(word.text) ?? [];
    return name && !ONLY_FOR_LOGS.test(name) ? [[name, word.isDynamic ? SHELL_VALUE : value]] : [];
  });
  if (fromArguments.length && call.loader.mayIgnoreArguments?.(call.major)) {
    throw new Untranslatable(`this version of ${call.loader.name} may ignore its dotenv_config_ arguments`);
  }
  for (const [name, value] of [...fromVariables, ...fromArguments]) {
    const option = name.toUpperCase();
    if (option === "DOTENV_CONFIG_PATH" && value !== SHELL_VALUE && /^[\w./-]+$/.test(value))
      call.files = [{ text: value, raw: value }];
    else if (option === "DOTENV_CONFIG_OVERRIDE" && value === "true") call.override = true;
    else throw new Untranslatable(`there is no sure translation for ${name}`);
  }
}

export function isSetting(variable: string, { settings }: Loader): boolean {
  return Boolean(settings?.test(variable)) && !ONLY_FOR_LOGS.test(variable);
}
