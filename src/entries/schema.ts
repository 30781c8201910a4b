export { type CheckOptions, type CheckProblem, type CheckReport, type CheckResult, check } from "../schema/check";
export type { Problem, ProblemCode, Severity } from "../schema/problem";
export { type ScannedVariable, type ScanOptions, type ScanReport, scan } from "../schema/scan";
export type { Validator } from "../schema/standard-schema";
export { type ContractEnv, type Shape, type ShapeEnv, type TypedEnvOptions, typedEnv } from "../schema/typed-env";
