import type { Evaluation } from "../../../core/resolve/evaluate";
import { shortPath, shortPlace } from "../stdout";

/** Why the option `scoped` keeps a key's line from the package, and what to add. Undefined if it does not. */
export function whyWithheld(key: string, { withheld, scope }: Evaluation): string | undefined {
  const { file, variable } = withheld.get(key) ?? {};
  if (!file || !scope) return undefined;
  const place = shortPlace({ file: file.path, line: variable?.line });
  return `${key} is withheld: ${place} sets it, but under the option "scoped" this package gets only the keys that its example declares. To get it, add the line ${key}= to ${shortPath(scope.example)}.`;
}
