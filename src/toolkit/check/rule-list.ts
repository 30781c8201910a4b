// Every rule of `check`. docs/codes.md explains each code.

import type { BaseProblem, Severity } from "../contract/problem";
import type { Rule } from "./rule";
import { emptyValue, invalidContract, invalidValue } from "./rules/contract";
import { doubtfulMode } from "./rules/doubtful-mode";
import { secretInExample } from "./rules/example-secrets";
import { noEnvFile, onlyInMainWorktree } from "./rules/fresh-clone";
import { gitFailed, trackedFile, unignoredFile } from "./rules/git";
import { duplicateKey, notPortable, unknownKey } from "./rules/lint";
import { LOAD_RULES } from "./rules/load";
import { missingKey, skippedFile } from "./rules/missing";
import { publicSecret } from "./rules/public-secrets";
import { droppedOption, unscopedPackage, withheldKey } from "./rules/scoped";
import { refusedBySchema } from "./rules/source-schemas";
import { SURPRISES, storeNotListed } from "./rules/surprises";
import { toolSetUp } from "./rules/tool-set-up";

export const RULES = [
  noEnvFile,
  onlyInMainWorktree,
  invalidContract,
  missingKey,
  emptyValue,
  invalidValue,
  refusedBySchema,
  skippedFile,
  withheldKey,
  unscopedPackage,
  droppedOption,
  ...LOAD_RULES,
  storeNotListed,
  duplicateKey,
  notPortable,
  unknownKey,
  ...SURPRISES,
  toolSetUp,
  doubtfulMode,
  publicSecret,
  secretInExample,
  trackedFile,
  unignoredFile,
  gitFailed,
];

const severitiesOf = <Code extends string>(rules: Rule<Code>[]) =>
  Object.fromEntries(rules.map(({ code, severity }) => [code, severity])) as Record<Code, Severity>;

/** The usual severity of each code. The published types take the codes from here, as a rule's own type is private. */
export const SEVERITIES = severitiesOf(RULES);

/** The name of a rule of `check`. */
export type ProblemCode = keyof typeof SEVERITIES;

/** A finding. It never holds a value. Without a file, the value came from the shell or from nowhere. */
export interface Problem extends BaseProblem<ProblemCode> {}
