// What a rule of `check` is.

import { abridged } from "../../core/support/abridge";
import type { Place } from "../../core/support/errors";
import type { Severity } from "../contract/problem";
import type { CheckedPackage } from "./checked-package";

/** What a rule found. The runner adds the code, and masks a key that is a pasted secret. */
export interface Finding extends Place {
  /** What is wrong and how to fix it. It never holds a value. */
  message: string;
  /** Given only where it differs from the rule's. */
  severity?: Severity;
  /** The annotation that a value breaks. */
  rule?: string;
}

export interface Rule<Code extends string = string> {
  code: Code;
  severity: Severity;
  /** Among findings of one severity, a report shows those about secrets first, and those about tidiness last. */
  concerns?: "secrets" | "tidiness";
  /**
   * What a finding depends on besides its file. The baseline accepts it only for that mode, or for that package in that
   * mode. Without this, it is a fault of the file, whoever loads it.
   */
  dependsOn?: "package" | "mode";
  /** It is called for each package in each mode. Equal findings are reported once, with the packages that they affect. */
  find(checked: CheckedPackage): Finding[];
}

/** Keeps the code's literal type, from which `ProblemCode` is made. */
export const rule = <const Code extends string>(definition: Rule<Code>): Rule<Code> => definition;

export const KEYS_NAMED = 5;

export function listKeys(keys: string[]): string {
  return abridged(keys, KEYS_NAMED);
}
