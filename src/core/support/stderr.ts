import type { Diagnostic } from "./diagnostics";
import { withPlace } from "./errors";
import { conceal } from "./printable";

export function say(message: string): void {
  console.error(`envtree: ${conceal(message)}`);
}

export function describeDiagnostic(diagnostic: Diagnostic): string {
  return conceal(`${withPlace(diagnostic, diagnostic.message)} [${diagnostic.code}]`);
}

export function printWarning(diagnostic: Diagnostic): void {
  say(describeDiagnostic(diagnostic));
}
