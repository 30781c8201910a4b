import { EnvtreeError, type Place, withPlace } from "../../core/support/errors";
import { conceal } from "../../core/support/printable";

/** An error fails a check. A warning fails it only under `strict`. */
export type Severity = "error" | "warning";

/** A finding. It never holds a value. Without a file, the value came from the shell or from nowhere. */
export interface BaseProblem<Code extends string = string> extends Place {
  /** The rule that found it. */
  code: Code;
  /** Whether it fails a check. */
  severity: Severity;
  /** What is wrong and how to fix it, without the file and line. */
  message: string;
  /** The annotation that a value breaks, such as `@type=port`. */
  rule?: string;
}

export function problem<Code extends string>(
  code: Code,
  message: string,
  details: Place & Partial<Pick<BaseProblem, "rule" | "severity">>,
): BaseProblem<Code> {
  const { file, line, column, key, rule, severity = "error" } = details;
  return { code, severity, message: conceal(message), file, line, column, key: key && conceal(key), rule };
}

/** One error for all of the problems, which it also carries as `problems`. */
export function failure(
  code: "INVALID_ENV" | "INVALID_CONTRACT",
  problems: BaseProblem[],
  message?: string,
): EnvtreeError {
  const subject = code === "INVALID_ENV" ? "environment" : "contract";
  const list = problems.map((found) => `\n  ${withPlace(found, found.message)}`).join("");
  return Object.assign(new EnvtreeError(code, message ?? `the ${subject} is not valid. Fix these:${list}`), {
    problems,
  });
}
