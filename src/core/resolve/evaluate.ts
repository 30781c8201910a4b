import { ciphertextWarnings, isCiphertext } from "../inherited/ciphertext";
import type { EarlierLoad } from "../inherited/known-loaders";
import { fingerprint } from "../inherited/nested-marker";
import { findCopies } from "../inherited/tool-copies";
import { Decryptor } from "../secrets/encryption/decryptor";
import type { Diagnostic, DiagnosticCode } from "../support/diagnostics";
import { EnvtreeError } from "../support/errors";
import { printable } from "../support/printable";
import { ENCRYPTED_PREFIX } from "../syntax/value";
import type { Disk } from "./disk";
import type { EnvFile } from "./env-file";
import { Expander } from "./expansion/expander";
import { type Explanation, explainDefinition } from "./explain";
import { type Layer, type LayeredDefinition, mergeLayers, shellDefinition } from "./layers";
import { type Settings, type Shell, untrustedFileWarning } from "./options/settings";
import type { Strategy } from "./options/types";
import { type Candidate, rank, winnerOf } from "./rank";
import { divide, type Scope, scopeOf } from "./scope/scope";
import type { Walk } from "./walk";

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
export interface Evaluation {
  resolution: Resolution;
  settings: Settings;
  loaded: EnvFile[];
  strongest: Map<string, LayeredDefinition>;
  /** The keys whose value in the shell came from an outer run's files, and so does not count. */
  setAside: Set<string>;
  /** The keys whose value in the shell is a running tool's own reading of a file, and so does not count either. */
  copies: Map<string, EarlierLoad> | undefined;
  /** Under `scoped`, what decides which keys the package gets. */
  scope: Scope | undefined;
  /** The lines above the package that `scoped` keeps from it, by key. Only a reference has them expanded. */
  withheld: Map<string, LayeredDefinition>;
  /** The variables that `scoped` removes from the environment, as they hold other packages' values and not the shell's. */
  keysToUnset: string[];
  /** The `${A:?}` references that failed, and the secrets that could not be fetched. */
  failures: EnvtreeError[];
  /** Why chosen files could not be read. */
  fileErrors: EnvtreeError[];
}

/** Goes on past every problem but a limit, so that a report can show them all. It never asks a secret store. */
export function evaluate(settings: Settings, fill?: (definition: LayeredDefinition) => void): Evaluation {
  const { mode, strategy, walk, shell } = settings;
  const candidates = rank(settings);
  const diagnostics = [...settings.diagnostics];
  const fileErrors: EnvtreeError[] = [];
  const layers = candidates.flatMap((candidate) => readLayer(candidate, settings, diagnostics, fileErrors) ?? []);

  const setAside = new Set<string>();
  for (const { file } of settings.outerRun ? layers : [])
    for (const { key } of file.variables) if (isFromOuterRun(key, settings)) setAside.add(key);
  const loaded = layers.map((layer) => layer.file);
  const copies = findCopies(loaded, settings);
  const ownShell = (key: string): string | undefined => {
    const value = shell(key);
    return setAside.has(key) || copies?.has(key) || isCiphertext(value) ? undefined : value;
  };
  const merged = mergeLayers(layers, ownShell, settings.pinned);
  const scope = scopeOf(settings);
  const division = scope && divide(merged, scope, candidates, settings.pinned);
  const { given: strongest = merged, withheld = new Map() } = division ?? {};
  const keysToUnset = scope ? foreignKeys(scope, strongest, withheld, ownShell, settings) : [];
  const decryptor = layers.some(({ file }) => file.text.includes(ENCRYPTED_PREFIX))
    ? new Decryptor(settings)
    : undefined;
  const expander = new Expander(scope ? new Map([...merged, ...strongest]) : merged, settings, decryptor, fill);
  const env: Record<string, string> = {};
  for (const definition of strongest.values()) env[definition.key] = expander.valueOf(definition);
  diagnostics.push(...(decryptor?.warnings.toArray() ?? []), ...expander.warnings.toArray());
  // Reading every variable takes time, so it is done only where it is asked for or likely to find something.
  if (settings.strict || copies)
    diagnostics.push(...ciphertextWarnings(shell, (key) => strongest.has(key) || keysToUnset.includes(key)));

  const explain = (key: string): Explanation | undefined => {
    const definition = strongest.get(key) ?? (keysToUnset.includes(key) ? undefined : shellDefinition(key, shell));
    for (let weaker = definition; weaker; weaker = weaker.weaker) decryptor?.open(weaker);
    return definition && { ...explainDefinition(definition), ...(setAside.has(key) && { setAside: true }) };
  };
  const files = loaded.map((file) => file.path);
  const resolution = {
    env,
    winner: winnerOf(candidates),
    files,
    candidates,
    diagnostics,
    mode,
    strategy,
    walk,
    explain,
  };
  const { failures } = expander;
  return {
    resolution,
    settings,
    loaded,
    strongest,
    setAside,
    copies,
    scope,
    withheld,
    keysToUnset,
    failures,
    fileErrors,
  };
}

/** The variables that an outer run or a tool's own loader took from files, and that are not this package's. */
function foreignKeys(
  { declared }: Scope,
  given: Map<string, unknown>,
  withheld: Map<string, unknown>,
  ownShell: Shell,
  settings: Settings,
): string[] {
  const copies = [...withheld.keys()].filter((key) => settings.shell(key) !== ownShell(key));
  const inherited = settings.outerRun ? settings.shell.keys?.().filter((key) => isFromOuterRun(key, settings)) : [];
  return [...new Set([...copies, ...(inherited ?? [])])].filter((key) => !declared.has(key) && !given.has(key));
}

/** Whether a variable still has the value that an outer run took from its walk. */
function isFromOuterRun(key: string, { outerRun, shell, pinned }: Settings): boolean {
  const value = shell(key);
  return value !== undefined && !pinned?.includes(key) && Boolean(outerRun?.fingerprints.has(fingerprint(key, value)));
}

function missingPath(file: string, cause?: unknown): EnvtreeError {
  const message = 'no such file. Check the path, or pass over a missing one with --if-exists (the option "ifExists").';
  return new EnvtreeError("FILE_NOT_FOUND", message, { file }, cause);
}

function readLayer(
  candidate: Candidate,
  { disk, encoding, override }: Settings,
  diagnostics: Diagnostic[],
  fileErrors: EnvtreeError[],
): Layer | undefined {
  const { path, status, kind } = candidate;
  if (status === "untrusted") diagnostics.push(untrustedFileWarning(path));
  if (status === "broken") diagnostics.push(brokenLinkWarning(path, disk));
  if (status !== "loaded" && status !== "missing") return undefined;
  try {
    const file = disk.envFile(path, encoding);
    diagnostics.push(...file.diagnostics);
    return { file, beatsShell: override && kind !== "defaults" };
  } catch (error) {
    noteUnreadable(candidate, error, diagnostics, fileErrors);
    return undefined;
  }
}

function brokenLinkWarning(file: string, disk: Disk): Diagnostic {
  const message = `is a link to ${printable(disk.linkTarget(file))}, which is not there, so it is passed over. Create that file, or remove the link.`;
  return { code: "BROKEN_LINK", message, file };
}

function noteUnreadable(
  candidate: Candidate,
  error: unknown,
  diagnostics: Diagnostic[],
  fileErrors: EnvtreeError[],
): void {
  if (!(error instanceof EnvtreeError) || error.code === "LIMIT_EXCEEDED") throw error;
  const { path, status, kind } = candidate;
  if (status === "loaded") Object.assign(candidate, { status: "unreadable", loaded: false });
  const fault = kind === "path" && error.code === "FILE_NOT_FOUND" ? missingPath(path, error.cause) : error;
  fileErrors.push(fault);
  diagnostics.push({ code: fault.code as DiagnosticCode, message: fault.reason, file: path });
}
