// Replaces references to secret stores. The build makes this a file of its own, which is loaded at the first reference.
//
// The files are evaluated with each reference standing for itself, which shows the ones that the result needs. Those are
// fetched in batches, and the files are evaluated again. That repeats only if a reference is built from another secret.

import { fingerprint, marksIn } from "../../inherited/markers";
import type { Evaluation, FillSecret } from "../../resolve/evaluate";
import type { LayeredDefinition } from "../../resolve/layers";
import type { KeyFetcher, Settings } from "../../resolve/options/settings";
import type { EnvtreeError, Place } from "../../support/errors";
import { valueIn } from "../../syntax/value";
import { STORE_SCHEME, storeOf } from "../store-references";
import { PrivateKeys } from "./private-keys";
import type { BackgroundStarts } from "./providers/runner";
import { StoreFailure } from "./providers/store";
import { storeBehind, withThoseUsed } from "./references";
import { cutAtHash, type Request, StoreClient, unavailable } from "./store-client";

export interface Fetching {
  /** The keys that the caller will use. The others may be left as references. Default: all. */
  isNeeded?: (key: string) => boolean;
  /** No store is asked. What was fetched before is used, and a reference that can never be fetched is still a failure. */
  isOffline?: boolean;
  /** Where a store has yet to answer, a promise is thrown in place of waiting. */
  background?: BackgroundStarts;
}

/** It is handed in, so that this file holds no second copy of the resolver. */
type Evaluate = (settings: Settings, fill?: FillSecret) => Evaluation;

export function fetchSecrets(first: Evaluation, evaluate: Evaluate, fetching: Fetching = {}): Evaluation {
  const { isNeeded = () => true, isOffline = false } = fetching;
  const client = new StoreClient(first, fetching.background);
  const keys = new PrivateKeys(client, first.settings.disk);
  const settings = { ...first.settings, fetchKey: keys.fetch };
  const fill = fillerFor(first.settings, client);
  for (;;) {
    const evaluation = evaluate(settings, fill);
    const needed = withThoseUsed([...evaluation.strongest.values()].filter(({ key }) => isNeeded(key)));
    const undecryptedFiles = needed.flatMap(({ decryptionFault }) => decryptionFault?.file ?? []);
    const references = needed.flatMap((definition) => referenceIn(definition, evaluation, client) ?? []);
    const requests = references.flatMap(({ request }) => (request instanceof StoreFailure ? [] : request));
    if (!isOffline && (keys.allow(undecryptedFiles) || client.ask(requests))) continue;

    const { resolution, failures } = evaluation;
    resolution.diagnostics = resolution.diagnostics.filter(
      ({ code, file }) => code !== "ENCRYPTED_VALUE" || !keys.accountsFor(file),
    );
    return {
      ...evaluation,
      failures: [...failures, ...keys.failuresOf(undecryptedFiles), ...failuresOf(references, client)],
    };
  }
}

/** For a command that opens encrypted files by itself. */
export function keyFetcherFor(evaluation: Evaluation): KeyFetcher {
  return new PrivateKeys(new StoreClient(evaluation), evaluation.settings.disk, true).fetch;
}

/** Gives a reference the secret that an outer run has handed on for it, or else one that is already fetched. */
function fillerFor({ shell }: Settings, client: StoreClient): FillSecret {
  const marks = marksIn(shell);
  return (definition) => {
    if (!storeBehind(definition)) return;
    const { key, value: reference = "" } = definition;
    const inShell = shell(key);
    const isHanded = inShell !== undefined && marks.has(fingerprint(reference, inShell));
    const value = isHanded ? inShell : client.answerTo(client.requestFor(reference));
    if (typeof value === "string") Object.assign(definition, { value, fetchedFrom: reference });
  };
}

/** A line that still waits for its secret, or that is at fault. */
interface UnresolvedLine {
  text: string;
  place: Place;
  request: Request | StoreFailure;
}

function referenceIn(
  definition: LayeredDefinition,
  evaluation: Evaluation,
  client: StoreClient,
): UnresolvedLine | undefined {
  const { key, file, variable, fetchedFrom, value } = definition;
  const text = fetchedFrom ?? (storeBehind(definition) && value);
  const request = text && client.requestFor(text);
  const place = { file: file?.path, line: variable?.line, key };
  if (!request) return text ? undefined : embeddedIn(definition, place, client);
  // A faulty line may read as another line does, and so have been given that one's secret. It fails all the same.
  const fault = faultInLine(definition, text, evaluation);
  if (fetchedFrom && !fault) return undefined;
  return { text, place, request: fault ?? request };
}

/** A reference that is meant to be replaced inside a text: as a URL's password, or as `{{ op://… }}` or `ref+…+`. */
const EMBEDDED = new RegExp(String.raw`(?://[\w.-]*:|\{\{ *|(?=ref\+[^\s+]+\+))(${STORE_SCHEME.source})`);

/** The program would take such a text for the secret. Any other mention, as in `op read op://…`, may be meant as text. */
function embeddedIn(definition: LayeredDefinition, place: Place, client: StoreClient): UnresolvedLine | undefined {
  const { file, variable, plaintext, value = "" } = definition;
  const scheme = file && variable && EMBEDDED.exec(plaintext ?? valueIn(file.text, variable))?.[1];
  if (!scheme || storeOf(value) || !value.includes(scheme) || !client.requestFor(scheme)) return undefined;
  const advice = "a reference must be the whole value. Give it a key of its own, and use ${THAT_KEY} here.";
  return { text: scheme, place, request: new StoreFailure(advice) };
}

/** One for each fault, so that a missing login is reported once and not for each of forty keys. */
function failuresOf(references: UnresolvedLine[], client: StoreClient): EnvtreeError[] {
  const failures = new Map<StoreFailure, EnvtreeError>();
  // A store's own faults go first, as a reference that is built from a missing secret is not valid either.
  const isFaulty = ({ request }: UnresolvedLine): number => Number(request instanceof StoreFailure);
  for (const { text, place, request } of references.toSorted((one, other) => isFaulty(one) - isFaulty(other))) {
    const answer = client.answerTo(request);
    if (answer instanceof StoreFailure && !failures.has(answer)) failures.set(answer, unavailable(text, place, answer));
  }
  return [...failures.values()];
}

/** A reference that is not what its author meant is never sent, as it could name another secret. */
function faultInLine(
  definition: LayeredDefinition,
  reference: string,
  evaluation: Evaluation,
): StoreFailure | undefined {
  const { file, variable, uses } = definition;
  if (variable?.quote === "" && file?.text[variable.valueEnd] === "#") return cutAtHash();
  if (!uses?.length) return undefined;
  // An ARN can name a stranger's account, whose logs would show what the variables hold.
  if (reference.includes("://arn:")) return new StoreFailure("an ARN cannot use variables. Name the secret instead.");
  const keys = new Set<string | undefined>(withThoseUsed([definition]).map(({ key }) => key));
  const isIncomplete = [...evaluation.resolution.diagnostics, ...evaluation.failures].some(
    ({ code, key }) => keys.has(key) && ["UNSET_REFERENCE", "REFERENCE_CYCLE", "REQUIRED_VARIABLE"].includes(code),
  );
  return isIncomplete
    ? new StoreFailure("the reference uses a variable that has no value. Set that variable.")
    : undefined;
}
