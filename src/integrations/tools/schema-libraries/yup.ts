import type { Tool } from "../tool";
import { callsOf, check, checksOfSteps, minLength, NOT_BLANK, type StepChecks } from "./value-checks";

const TEXT: StepChecks = {
  checks: {
    required: NOT_BLANK,
    min: minLength,
    url: check("a URL", (value) => value === "" || value.includes("//")),
    email: check("an email address", (value) => value === "" || value.includes("@")),
  },
  neutral: "string default label matches max",
};

export const yup: Tool = {
  name: "Yup",
  packages: ["yup"],
  source: {
    schemas: {
      modules: /^yup$/,
      steps: {
        parses: "validate validateSync",
        joins: "object shape concat",
        optional: "optional",
        required: "required",
        default: "default",
      },
      checksOf: ({ steps }) => checksOfSteps(callsOf(steps), TEXT),
    },
  },
};
