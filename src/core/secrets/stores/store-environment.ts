// The environment of a store's program. Whatever a .env file has put there is left out, as a stranger may have written
// that file, and a variable such as VAULT_ADDR or HTTPS_PROXY decides who is sent the user's token.
import { provenanceOf } from "../../inherited/from-files";
import { STORES_OPTION } from "../../inherited/inherited";
import { lastingLines } from "../../inherited/readings";
import type { Evaluation } from "../../resolve/evaluate";
import { type Store, StoreFailure } from "./providers/store";

export interface StoreEnvironment {
  variables: Record<string, string>;
  /** The store's own settings that are left out because they stand in a .env file. */
  ignored: string[];
}

export function environmentFor(store: Store, evaluation: Evaluation): StoreEnvironment {
  const { settings, loaded } = evaluation;
  const { fromUser: variables, fromFiles, copiedFiles, isReplaced } = provenanceOf(evaluation);
  const isSetting = (name: string): boolean => store.settings.test(name);
  // A file of nothing but the store's settings may only repeat the user's own, and without those another account is asked.
  for (const [file, [copied]] of copiedFiles)
    if (copied && lastingLines(file).every(({ key }) => isSetting(key)))
      throw new StoreFailure(
        `${copied} in the environment may have come from ${file.path}. Set it in your shell alone.`,
      );
  // Without the user's own value, another program, server or account would be asked.
  const lost = [...fromFiles].find((name) => name === "PATH" || (isSetting(name) && isReplaced(name)));
  if (lost)
    throw new StoreFailure(`a .env file has set ${lost} in place of your shell's own. Take it out of the file.`);
  if (settings.shell(STORES_OPTION) && !variables[STORES_OPTION])
    throw new StoreFailure(`${STORES_OPTION} comes from a .env file. Set the option in package.json or in your shell.`);
  const named = [...fromFiles, ...loaded.flatMap((file) => file.variables.map(({ key }) => key))];
  return { variables, ignored: [...new Set(named)].filter((name) => isSetting(name) && !(name in variables)) };
}
