export type { Value } from "./core/edit/input";
export type { ConfigOutput, DotenvMatcher, DotenvMatcherResult } from "./core/loader/dotenv";
export {
  config,
  config as dotenvConfig,
  Dotenv,
  Dotenv as default,
  load,
  load as dotenvLoad,
  parse,
} from "./core/loader/dotenv";
export type { DotenvConfig, DotenvData, DotenvPriorities } from "./core/loader/option-properties";
export type { EnvChange } from "./core/loader/resolution-watcher";
export type { SaveOptions } from "./core/loader/save";
export { watch } from "./core/loader/watch";
export type { Resolution } from "./core/resolve/evaluate";
export type { Definition, ExplainedReference, Explanation } from "./core/resolve/explain";
export { lookup } from "./core/resolve/lookup";
export type { Bounds, Options, Strategy } from "./core/resolve/options/types";
export type { Candidate, CandidateStatus } from "./core/resolve/rank";
export { resolve } from "./core/resolve/resolve";
export type { Walk, WalkEnd } from "./core/resolve/walk";
export type { Diagnostic, DiagnosticCode } from "./core/support/diagnostics";
export { EnvtreeError, type ErrorCode } from "./core/support/errors";
