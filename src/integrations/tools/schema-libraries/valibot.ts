import type { Chain, ChainStep } from "../schema-library";
import type { Tool } from "../tool";
import {
  callsOf,
  checksOfSteps,
  EMAIL,
  exactLength,
  maxLength,
  minLength,
  NOT_BLANK,
  oneOf,
  type StepChecks,
  startsWith,
  URL_CHECK,
  UUID,
} from "./value-checks";

const TEXT: StepChecks = {
  checks: {
    url: URL_CHECK,
    email: EMAIL,
    uuid: UUID,
    picklist: ([choices]) => oneOf(choices?.items),
    literal: (args) => oneOf(args.slice(0, 1)),
    nonEmpty: NOT_BLANK,
    minLength,
    maxLength,
    length: exactLength,
    startsWith,
  },
  neutral: "string regex check description endsWith includes brand readonly number integer minValue maxValue",
  transforming: "trim toLowerCase toUpperCase transform toNumber",
};

/** Stops the recursion where a schema refers to itself. */
const MAX_DEPTH = 8;

export const valibot: Tool = {
  name: "Valibot",
  packages: ["valibot"],
  source: {
    schemaCalls: [
      { calls: ["*valibot#*safeParse*"], schema: 0, input: 1, isGeneral: true, isSafe: true },
      { calls: ["*valibot#*parse", "*valibot#*parseAsync"], schema: 0, input: 1, isGeneral: true },
    ],
    schemas: {
      modules: /valibot/,
      steps: {
        joins:
          "object objectAsync objectWithRest strictObject strictObjectAsync looseObject looseObjectAsync intersect pipe entries",
        alternatives: "union variant",
        picks: "pick",
        omits: "omit",
        partial: "partial",
        optional: "optional exactOptional nullish undefinedable",
        default: "fallback",
        wraps: "pipe nullable",
      },
      requiredTypes: /\b(?:string|number|bigint|boolean|enum|picklist|literal|date)$/,
      checksOf: (chain) => checksOfSteps(flattened(chain), TEXT),
    },
  },
};

/** `optional(pipe(string(), url()))` as the steps `string` and `url`. What cannot be read is a step without a name. */
function flattened(chain: Chain | undefined, depth = 0): ChainStep[] {
  const [call = { name: "" }] = chain?.module.includes("valibot") && depth < MAX_DEPTH ? callsOf(chain.steps) : [];
  const { name, args = [] } = call;
  if (name === "pipe") return args.flatMap((part) => flattened(part.chain, depth + 1));
  return ["optional", "exactOptional", "nullish", "nullable"].includes(name)
    ? flattened(args[0]?.chain, depth + 1)
    : [call];
}
