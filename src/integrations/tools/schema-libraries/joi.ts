import type { Chain, ValueCheck } from "../schema-library";
import type { Tool } from "../tool";
import {
  amongWords,
  callsOf,
  check,
  checksOfSteps,
  EMAIL,
  INTEGER,
  maximum,
  maxLength,
  minimum,
  minLength,
  NOT_BLANK,
  NUMBER,
  oneOf,
  PORT,
  type StepChecks,
} from "./value-checks";

const NEUTRAL_STEPS = "required optional default description label";
const URI = check("a URI", (value) => /^[a-z][a-z\d+.-]*:/i.test(value));

const TYPES = new Map<string, StepChecks>([
  [
    "string",
    {
      // Its options may allow a relative URI.
      checks: {
        string: NOT_BLANK,
        uri: ([options]) => (options ? undefined : URI),
        email: EMAIL,
        min: minLength,
        max: maxLength,
      },
      neutral: `${NEUTRAL_STEPS} pattern regex hostname`,
    },
  ],
  [
    "number",
    {
      checks: { number: NUMBER, integer: INTEGER, port: PORT, min: minimum, max: maximum },
      neutral: `${NEUTRAL_STEPS} positive`,
    },
  ],
  ["boolean", { checks: { boolean: amongWords(["true", "false"]) }, neutral: NEUTRAL_STEPS }],
]);

export const joi: Tool = {
  name: "Joi",
  packages: ["joi", "@hapi/joi"],
  source: {
    schemas: {
      modules: /^(?:@hapi\/)?joi$/,
      steps: {
        parses: "validate validateAsync",
        joins: "object keys concat append",
        optional: "optional",
        required: "required",
        default: "default",
        description: "description",
      },
      checksOf,
    },
  },
};

function checksOf({ steps }: Chain): ValueCheck[] | undefined {
  const calls = callsOf(steps);
  const type = calls[0]?.name ?? "";
  // The values that `valid` lists are let through whatever else is said, and `min(0)` lets a blank through.
  if (type === "string" && calls.some(({ name }) => name === "valid"))
    return checksOfSteps(calls, { checks: { valid: oneOf }, neutral: `${NEUTRAL_STEPS} string` })?.filter(
      () => calls.filter(({ name }) => name === "valid").length === 1,
    );
  const table = TYPES.get(type);
  const allowsBlank = type === "string" && calls.some(({ name, args }) => name === "min" && !Number(args?.[0]?.text));
  return table && !allowsBlank ? checksOfSteps(calls, table) : undefined;
}
