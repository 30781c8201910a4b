import type { Chain, ValueCheck } from "../schema-library";
import type { Tool } from "../tool";
import {
  callsOf,
  check,
  checksOfSteps,
  EMAIL,
  exactLength,
  INTEGER,
  maximum,
  maxLength,
  minimum,
  minLength,
  NOT_BLANK,
  NUMBER_OR_BLANK,
  oneOf,
  type StepChecks,
  startsWith,
  URL_CHECK,
  UUID,
} from "./value-checks";

const NEUTRAL_STEPS = "optional nullable nullish default prefault describe meta brand readonly refine superRefine";

const TEXT: StepChecks = {
  checks: {
    url: URL_CHECK,
    httpUrl: URL_CHECK,
    email: EMAIL,
    uuid: UUID,
    enum: ([choices]) => oneOf(choices?.items),
    literal: (args) => oneOf(args.slice(0, 1)),
    nonempty: NOT_BLANK,
    min: minLength,
    max: maxLength,
    length: exactLength,
    startsWith,
  },
  neutral: `${NEUTRAL_STEPS} string regex endsWith includes`,
  transforming: "trim toLowerCase toUpperCase transform pipe",
};

const COERCED_NUMBER: StepChecks = {
  checks: {
    number: NUMBER_OR_BLANK,
    int: INTEGER,
    positive: check("above 0", (value) => Number(value) > 0),
    min: minimum,
    gte: minimum,
    max: maximum,
    lte: maximum,
  },
  neutral: `${NEUTRAL_STEPS} nonnegative finite gt lt`,
  transforming: "transform pipe",
};

export const zod: Tool = {
  name: "Zod",
  packages: ["zod"],
  source: {
    schemas: {
      modules: /zod/,
      namespace: "z",
      steps: {
        parses: "parse parseAsync",
        parsesSafely: "safeParse safeParseAsync",
        joins: "object strictObject looseObject extend safeExtend merge and intersection pipe preprocess shape",
        alternatives: "or union discriminatedUnion",
        picks: "pick",
        omits: "omit",
        partial: "partial",
        optional: "optional exactOptional nullish",
        default: "default _default prefault catch",
        description: "describe",
        preprocesses: "preprocess",
        wraps: "pipe nullable",
      },
      // Coercion makes a string or a boolean even of `undefined`.
      requiredTypes:
        /\b(?:(?<!coerce\.)(?:string|boolean)|number|int|bigint|stringbool|enum|nativeEnum|literal|url|httpUrl|email|uuid|base64|hex|hostname|ipv[46]|jwt|date|datetime)$/,
      checksOf,
    },
  },
};

function checksOf({ steps }: Chain): ValueCheck[] | undefined {
  const calls = callsOf(steps);
  const isCoerced = steps.some(({ name }) => name === "coerce");
  return checksOfSteps(calls, isCoerced && calls[0]?.name === "number" ? COERCED_NUMBER : TEXT);
}
