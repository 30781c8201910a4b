// Keeps the values from secret stores out of logs and files.

import { marksIn, secretMark } from "../../inherited/markers";
import type { Evaluation } from "../../resolve/evaluate";
import { unexpanded } from "../../resolve/expansion/expander";
import type { LayeredDefinition } from "../../resolve/layers";
import type { Settings } from "../../resolve/options/settings";
import { evaluateWithSecrets } from "../../resolve/with-secrets";
import { storeOf } from "../store-references";
import { holdsFetched, withThoseUsed } from "./references";

/** The values to mask whatever their names, by key. An outer run's count even where no file here refers to them. */
export function fetchedValuesOf({ strongest, settings: { shell } }: Evaluation): Record<string, string> {
  const marks = marksIn(shell);
  const handed = shell.keys().filter((key) => marks.has(secretMark(key, shell(key))));
  const own = withThoseUsed(strongest.values()).filter((one) => one.fetchedFrom || overridesReference(one));
  return Object.fromEntries([
    ...handed.map((key) => [key, shell(key) ?? ""]),
    ...own.map(({ key, value = "" }) => [key, value]),
  ]);
}

function overridesReference({ file, weaker }: LayeredDefinition): boolean {
  return Boolean(!file && weaker && storeOf(unexpanded(weaker)));
}

/** Leaves out each fetched value that is given back unchanged, as by `save({ ...env, PORT })`. Its reference stays. */
export function withoutFetchedValues(values: Map<string, string>, settings: Settings): Map<string, string> {
  const marks = marksIn(settings.shell);
  if (!settings.secretStores?.length && !marks.size) return values;
  const { strongest } = evaluateWithSecrets(settings, { isOffline: true });
  return new Map(
    [...values].filter(([key, value]) => {
      const definition = strongest.get(key);
      return !(definition?.value === value && holdsFetched(definition, marks));
    }),
  );
}
