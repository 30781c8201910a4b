import type { Diagnostic } from "./diagnostics";
import { withPlace } from "./errors";
import { processWide } from "./memo";
import { conceal } from "./printable";

export function say(message: string): void {
  console.error(`envtree: ${conceal(message)}`);
}

/** A framework reads its config several times, and a watcher loads again after each edit. */
export function sayOnce(message: string): void {
  const said = processWide("said", () => new Set<string>());
  if (!said.has(message)) say(message);
  said.add(message);
}

export function describeDiagnostic(diagnostic: Diagnostic): string {
  return conceal(`${withPlace(diagnostic, diagnostic.message)} [${diagnostic.code}]`);
}

export function printWarning(diagnostic: Diagnostic): void {
  say(describeDiagnostic(diagnostic));
}
