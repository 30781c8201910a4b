import type { Chain, KeyRule } from "../schema-library";
import type { Tool } from "../tool";
import {
  amongWords,
  checksOfSteps,
  EMAIL,
  NOT_BLANK,
  oneOf,
  PORT,
  STARTS_WITH_NUMBER,
  type StepChecks,
  URL_CHECK,
} from "./value-checks";

const TYPES: StepChecks = {
  checks: {
    str: ([options]) => oneOf(options?.property("choices").items),
    bool: amongWords(["true", "false", "t", "f", "yes", "no", "on", "off", "1", "0"]),
    num: STARTS_WITH_NUMBER,
    port: PORT,
    url: URL_CHECK,
    email: EMAIL,
    host: NOT_BLANK,
    json: NOT_BLANK,
  },
  neutral: "",
};

export const envalid: Tool = {
  name: "Envalid",
  packages: ["envalid"],
  source: {
    schemaCalls: [{ calls: ["*#cleanEnv"], input: 0, schema: 1 }],
    schemas: { modules: /^envalid$/, ruleOf },
  },
};

/** A key's schema is one call with options, such as `port({ default: 80 })`. */
function ruleOf({ steps }: Chain): KeyRule {
  const [options] = steps.at(-1)?.args ?? [];
  const given = new Set(options?.properties.map(({ key }) => key?.name));
  return {
    required: !["default", "devDefault", "testDefault", "requiredWhen"].some((name) => given.has(name)),
    hasDefault: given.has("default"),
    default: options?.property("default").text,
    checks: checksOfSteps(steps.slice(-1), TYPES),
    description: options?.property("desc").text,
  };
}
