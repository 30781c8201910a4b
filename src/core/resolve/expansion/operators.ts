import type { Operator } from "../../syntax/template";

/**
 * Whether a reference gives its variable's value, the word after its operator, or nothing.
 *
 * dotenv-expand decides, but sees stand-ins only. Given real data it rescans what it substituted,
 * reads `$&` as a pattern, and can loop for ever.
 */
export function branchTaken(operator: Operator | undefined, value: string | undefined): "value" | "word" | "" {
  if (!operator) return value === undefined ? "" : "value";
  // dotenv-expand takes empty for unset, which is right only for the operators with a colon.
  const isSet = operator.startsWith(":") ? Boolean(value) : value !== undefined;
  // It has no `?`, which branches as `-` does.
  const parsed = { branch: `\${STAND_IN${operator.replace("?", "-")}word}` };
  // It is bundled, and set up only when a reference has an operator.
  const { expand }: typeof import("dotenv-expand") = require("dotenv-expand");
  expand({ parsed, processEnv: isSet ? { STAND_IN: "value" } : {} });
  return parsed.branch as "value" | "word" | "";
}
