// Merges the files and the shell into one chain of definitions for each key, before anything is expanded.

import type { Inherited } from "../inherited/inherited";
import type { LookUp } from "../inherited/shell";
import type { Diagnostic } from "../support/diagnostics";
import type { Variable } from "../syntax/tokenizer";
import type { EnvFile } from "./env-file";

export interface Layer {
  file: EnvFile;
  beatsShell: boolean;
}

/** One place that gives a key a value: a line of a file, or the shell. */
export interface LayeredDefinition {
  key: string;
  file?: EnvFile;
  variable?: Variable;
  weaker: LayeredDefinition | undefined;
  /** For an encrypted value that was asked for: its text before expansion, or why it did not open. */
  plaintext?: string;
  decryptionFault?: Diagnostic;
  /** The expanded value, once it is known. */
  value?: string;
  /** For a value that came from a secret store: the reference that it replaced. */
  fetchedFrom?: string;
  /** The references that the expansion followed. */
  uses?: FollowedReference[];
  /** The longest run of references that leads from here. */
  chain?: number;
}

export interface FollowedReference {
  name: string;
  braced: boolean;
  target: LayeredDefinition | undefined;
}

/** The strongest definition of each key that a file defines. `layers` come strongest first. */
export function mergeLayers(layers: Layer[], shell: LookUp, inherited: Inherited): Map<string, LayeredDefinition> {
  const strongest = new Map<string, LayeredDefinition | undefined>();
  // Keys are listed in the order of the strongest file.
  for (const { file } of layers) for (const { key } of file.variables) strongest.set(key, undefined);

  const stackFiles = (beatsShell: boolean): void => {
    for (const { file } of layers.filter((layer) => layer.beatsShell === beatsShell).reverse()) {
      for (const variable of file.variables) {
        const { key } = variable;
        strongest.set(key, { key, file, variable, weaker: strongest.get(key), value: undefined });
      }
    }
  };
  const stackShell = (keys: readonly string[]): void => {
    for (const key of keys) {
      const definition = shellDefinition(key, shell);
      if (definition) strongest.set(key, { ...definition, weaker: strongest.get(key) });
    }
  };
  const keys = [...strongest.keys()].filter((key) => shell(key) !== undefined);
  const inShell = keys.filter((key) => !inherited.beatsEveryFile(key));
  // It is all that `PATH=./bin:${PATH}` has left to extend.
  stackShell(inShell.filter((key) => inherited.replacesUserValue(key)));
  stackFiles(false);
  stackShell(inShell.filter((key) => !inherited.givesWay(key)));
  stackFiles(true);
  stackShell([...new Set([...inherited.pinned, ...keys])].filter((key) => inherited.beatsEveryFile(key)));
  return strongest as Map<string, LayeredDefinition>;
}

export function shellDefinition(key: string, shell: LookUp): LayeredDefinition | undefined {
  const value = shell(key);
  return value === undefined ? undefined : { key, weaker: undefined, value };
}
