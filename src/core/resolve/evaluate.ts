// A load, from the settings to the values. Nothing here changes a file or the environment.
import { ciphertextWarnings } from "../inherited/ciphertext";
import { Inherited } from "../inherited/inherited";
import { Decryptor } from "../secrets/encryption/decryptor";
import type { Diagnostic } from "../support/diagnostics";
import type { EnvtreeError } from "../support/errors";
import { ENCRYPTED_PREFIX } from "../syntax/value";
import type { EnvFile } from "./env-file";
import { Expander } from "./expansion/expander";
import { type Explanation, explainDefinition } from "./explain";
import { type LayeredDefinition, mergeLayers, shellDefinition } from "./layers";
import { isStrict } from "./options/deployed-modes";
import type { Settings } from "./options/settings";
import type { Strategy } from "./options/types";
import { type Candidate, rank, winnerOf } from "./rank";
import { readFiles } from "./read-files";
import { applyScope, type Scoped } from "./scope/scope";
import type { Walk } from "./walk";

/** Puts a fetched secret in place of a definition's finished value, if that is a reference to a store. */
export type FillSecret = (definition: LayeredDefinition) => void;

/** Goes on past every problem but a limit, so that a report can show them all. It never asks a secret store. */
export function evaluate(settings: Settings, fillSecret?: FillSecret): Evaluation {
  // Rank: which files exist on the walk, and which of them the strategy loads.
  const candidates = rank(settings);

  // Read.
  const { layers, warnings, fileErrors } = readFiles(candidates, settings);
  const loaded = layers.map((layer) => layer.file);

  // Classify what was inherited: the user's variables beat the files, and other loaders' do not. `nested` enters here.
  const inherited = new Inherited(settings, loaded, candidates);

  // Layer the files and the shell into one chain of definitions for each key. `override` enters here.
  const layered = mergeLayers(layers, settings.shell, inherited);

  // Scope: `scoped` withholds the keys that the package does not declare.
  const scoped = applyScope(layered, candidates, inherited, settings);

  // Expand. Encrypted values and secret stores enter here, as each value is first needed.
  const expanded = expand(scoped, layered, loaded, settings, fillSecret);

  const resolution: Resolution = {
    env: expanded.env,
    winner: winnerOf(candidates),
    files: loaded.map((file) => file.path),
    candidates,
    diagnostics: [
      ...settings.diagnostics,
      ...warnings,
      ...expanded.warnings,
      ...encryptedInShell(scoped, inherited, settings),
    ],
    mode: settings.mode,
    strategy: settings.strategy,
    walk: settings.walk,
    explain: (key) => explain(key, scoped, inherited, settings, expanded.decryptor),
  };
  return { resolution, settings, loaded, inherited, ...scoped, failures: expanded.failures, fileErrors };
}

/** An environment, and how it came about. */
export interface Resolution {
  /** The effective value of every key that a loaded file defines. */
  env: Record<string, string>;
  /** The absolute path of the strongest file that is not a defaults file. */
  winner: string | undefined;
  /** The loaded files, strongest first. */
  files: string[];
  /** Every file found, strongest first. */
  candidates: Candidate[];
  /** The warnings. */
  diagnostics: Diagnostic[];
  /** The mode that was in force. */
  mode: string;
  /** The strategy that was in force. */
  strategy: Strategy;
  /** The directories that were searched. */
  walk: Walk;
  /**
   * Why a key has its value. Undefined if neither a loaded file nor the shell defines it.
   *
   * @example
   * resolve().explain("PORT")?.definition.file;
   */
  explain(key: string): Explanation | undefined;
}

/** The public resolution, with the files and definitions that it was worked out from. */
export interface Evaluation extends Scoped {
  resolution: Resolution;
  settings: Settings;
  /** Strongest first. */
  loaded: EnvFile[];
  inherited: Inherited;
  /** The `${A:?}` references that failed, and the secrets that could not be fetched. */
  failures: EnvtreeError[];
  /** Why chosen files could not be read. */
  fileErrors: EnvtreeError[];
}

function expand(
  { scope, strongest }: Scoped,
  layered: Map<string, LayeredDefinition>,
  loaded: EnvFile[],
  settings: Settings,
  fillSecret: FillSecret | undefined,
) {
  const decryptor = loaded.some(({ text }) => text.includes(ENCRYPTED_PREFIX)) ? new Decryptor(settings) : undefined;
  // A value may refer to a withheld key.
  const expander = new Expander(scope ? new Map([...layered, ...strongest]) : layered, settings, decryptor, fillSecret);
  const env: Record<string, string> = {};
  for (const definition of strongest.values()) env[definition.key] = expander.valueOf(definition);
  const warnings = [...(decryptor?.warnings.toArray() ?? []), ...expander.warnings.toArray()];
  return { env, warnings, failures: expander.failures, decryptor };
}

/** Reading every variable takes time, so it is done only under `strict`, or where another loader has been at work. */
function encryptedInShell({ strongest, keysToUnset }: Scoped, inherited: Inherited, settings: Settings): Diagnostic[] {
  if (!isStrict(settings) && !inherited.hasEarlierLoader) return [];
  return ciphertextWarnings(settings.shell, (key) => strongest.has(key) || keysToUnset.includes(key));
}

function explain(
  key: string,
  { strongest, keysToUnset }: Scoped,
  inherited: Inherited,
  { shell }: Settings,
  decryptor: Decryptor | undefined,
): Explanation | undefined {
  const definition = strongest.get(key) ?? (keysToUnset.includes(key) ? undefined : shellDefinition(key, shell));
  for (let weaker = definition; weaker; weaker = weaker.weaker) decryptor?.open(weaker);
  const replacesOuterValue = definition?.file && inherited.originOf(key) === "outerRun";
  return definition && { ...explainDefinition(definition), ...(replacesOuterValue && { setAside: true }) };
}
