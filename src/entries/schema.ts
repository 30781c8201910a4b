export type { BaselineEntry, BaselineOptions, BaselineReport } from "../integrations/workspace/baseline";
export {
  type CheckOptions,
  type CheckProblem,
  type CheckReport,
  type CheckResult,
  check,
} from "../toolkit/check/check";
export type { Problem, ProblemCode } from "../toolkit/check/rule-list";
export type { Severity } from "../toolkit/contract/problem";
export type { Validator } from "../toolkit/contract/standard-schema";
export {
  type ContractEnv,
  type Shape,
  type ShapeEnv,
  type TypedEnvOptions,
  typedEnv,
} from "../toolkit/contract/typed-env";
export { scan } from "../toolkit/scan/scan";
export type { ScannedVariable, ScanOptions, ScanReport } from "../toolkit/scan/scan-types";
