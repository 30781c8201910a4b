// Reports an evaluation on stderr, and decides whether it may be used. No line here may hold a value.

import { keyMasker } from "../secrets/masking";
import type { Diagnostic } from "../support/diagnostics";
import { EnvtreeError } from "../support/errors";
import { describeDiagnostic, say } from "../support/stderr";
import type { Evaluation } from "./evaluate";
import { isStrict } from "./options/deployed-modes";

function printDecisions({ resolution, strongest, withheld, inherited, loaded }: Evaluation): void {
  const shown = keyMasker(loaded);
  const { mode, strategy, walk, candidates } = resolution;
  say(`mode ${mode}, strategy ${strategy}`);
  for (const directory of walk.directories) say(`searched ${directory}`);
  say(`walk ended by ${walk.endedBy}`);
  for (const { path, status, priority, kind } of candidates) say(`${status} ${path} (${priority ?? kind})`);
  for (const { key, file, variable } of strongest.values()) {
    say(`${shown(key)} from ${file ? `${file.path}:${variable?.line}` : "the shell"}`);
  }
  for (const [key, { tool }] of inherited.copies)
    say(`${shown(key)} in the shell is ${tool}'s copy of a file's line, and is set aside`);
  for (const { key, file, variable } of withheld.values())
    say(`${shown(key)} withheld: ${file?.path}:${variable?.line}`);
}

/** Reports an evaluation's warnings, and throws if it must not be used. */
export function reportOrThrow(evaluation: Evaluation, onWarning = evaluation.settings.onWarning): Evaluation {
  const { diagnostics } = evaluation.resolution;
  const { settings } = evaluation;
  if (settings.debug) printDecisions(evaluation);
  if (isStrict(settings) && diagnostics[0] && !evaluation.failures[0])
    throw strictError(diagnostics, settings.strict ? undefined : settings.mode);
  for (const diagnostic of diagnostics) onWarning?.(diagnostic);
  if (evaluation.failures[0]) throw evaluation.failures[0];
  return evaluation;
}

export function strictError(diagnostics: Diagnostic[], deployedMode?: string): EnvtreeError {
  const list = diagnostics.map((diagnostic) => `\n  ${describeDiagnostic(diagnostic)}`).join("");
  const reason = deployedMode ? `, as ${deployedMode} is a deployed mode` : "";
  return new EnvtreeError(
    "STRICT",
    `the "strict" option makes warnings errors${reason}. Fix these, or turn it off:${list}`,
  );
}
