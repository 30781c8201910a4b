export type { Diagnostic, DiagnosticCode } from "./diagnostics";
export type { Value } from "./edit/input";
export { EnvtreeError, type ErrorCode } from "./errors";
export { watch } from "./loader/deferred";
export type { ConfigOutput, DotenvMatcher, DotenvMatcherResult } from "./loader/dotenv";
export {
  config,
  config as dotenvConfig,
  Dotenv,
  Dotenv as default,
  load,
  load as dotenvLoad,
  parse,
} from "./loader/dotenv";
export type { EnvChange } from "./loader/follower";
export type { DotenvConfig, DotenvData, DotenvPriorities } from "./loader/option-properties";
export type { SaveOptions } from "./loader/save";
export type { Definition, ExplainedReference, Explanation } from "./resolve/explain";
export { lookup } from "./resolve/lookup";
export type { Bounds, Options, Strategy } from "./resolve/options";
export type { Candidate, CandidateStatus } from "./resolve/rank";
export { type Resolution, resolve } from "./resolve/resolve";
export type { Walk, WalkEnd } from "./resolve/walk";
