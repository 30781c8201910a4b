// A key that is saved to a file above the package loads back as nothing, unless the package's example declares it.
import type { Diagnostic } from "../../support/diagnostics";
import { slashedPath } from "../../support/paths";
import { printWarning } from "../../support/stderr";
import type { Settings } from "../options/settings";
import { rank } from "../rank";
import { scopeOf } from "./scope";

/** Warns of each of these keys of `file` that the option `scoped` keeps from the package. */
export function warnIfWithheld(keys: string[], file: string, settings: Settings): void {
  const scope = scopeOf(settings);
  if (!scope) return;
  const { depth = 0 } = rank(settings).find((one) => (one.standsInFor ?? one.path) === file) ?? {};
  if (depth <= scope.depth) return;
  const example = slashedPath(settings.cwd, scope.example);
  for (const key of keys.filter((one) => !scope.declared.has(one))) {
    const message = `the option "scoped" withholds ${key} from this package. To get it, add the line ${key}= to ${example}.`;
    const warning: Diagnostic = { code: "WITHHELD_KEY", message, file, key };
    (settings.onWarning ?? printWarning)(warning);
  }
}
