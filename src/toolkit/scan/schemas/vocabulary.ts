// What the steps of a schema mean, by the tables in src/integrations/tools.
import { remember } from "../../../core/support/memo";
import type { Chain, Meaning, SchemaLibrary } from "../../../integrations/tools/schema-library";
import { SOURCE_READS } from "../flow/known-libraries";

export const SCHEMA_LIBRARIES = SOURCE_READS.flatMap(({ schemas }) => schemas ?? []);

const STEPS = new Map<Meaning, string[]>();

export function stepsThat(meaning: Meaning): string[] {
  return remember(STEPS, meaning, () => SCHEMA_LIBRARIES.flatMap(({ steps }) => steps?.[meaning]?.split(" ") ?? []));
}

/** A step of any library counts. They agree on these, and a schema may come from a library that we do not know. */
export function stepMeans(step: string, meaning: Meaning): boolean {
  return stepsThat(meaning).includes(step);
}

export function libraryOf({ module, steps }: Chain): SchemaLibrary | undefined {
  return SCHEMA_LIBRARIES.find(
    ({ modules, namespace }) => modules.test(module) || (namespace && steps[0]?.name === namespace),
  );
}
