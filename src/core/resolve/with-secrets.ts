// The way into the secret stores. The rest of their code is loaded only when a reference is met.

import { STORES_MARKER } from "../inherited/markers";
import { STORE_SCHEME } from "../secrets/store-references";
import type { Fetching } from "../secrets/stores/fetch-secrets";
import { type Evaluation, evaluate } from "./evaluate";
import type { Settings } from "./options/settings";

const stores = (): typeof import("../secrets/stores/fetch-secrets") => require("../secrets/stores/fetch-secrets");

/** As `evaluate`, with the references to secret stores replaced. One that cannot be fetched is among the `failures`. */
export function evaluateWithSecrets(settings: Settings, fetching?: Fetching): Evaluation {
  const evaluation = evaluate(settings);
  // Without the option, an outer run that had it may still have handed values on.
  if (!(settings.secretStores?.length || settings.shell(STORES_MARKER)) || !mayNeedStores(evaluation))
    return evaluation;
  return stores().fetchSecrets(evaluation, evaluate, fetching);
}

/** For a command that opens encrypted files by itself. */
export function fetchingKeys(settings: Settings): Settings {
  if (!settings.secretStores?.length) return settings;
  return { ...settings, fetchKey: (...request) => stores().keyFetcherFor(evaluate(settings))(...request) };
}

/** A value that stayed encrypted may have its private key in a store. */
function mayNeedStores({ strongest, withheld }: Evaluation): boolean {
  return [...strongest.values(), ...withheld.values()].some(
    ({ value = "", decryptionFault }) => decryptionFault || STORE_SCHEME.test(value),
  );
}
