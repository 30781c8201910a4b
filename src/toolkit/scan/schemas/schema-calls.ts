// Recognises the calls that pass the environment to a schema.
import type { SchemaCall } from "../../../integrations/tools/source-reads";
import { pathOf, SOURCE_READS, schemaCallOf } from "../flow/known-libraries";
import {
  type AbstractValue,
  type Call,
  type FlowEvaluator,
  type Lazy,
  type LexicalScope,
  lazily,
  ofKind,
  staticKey,
  unwrapped,
} from "../flow/values";
import { stepMeans } from "./vocabulary";

export interface Validation {
  call: SchemaCall;
  args: Lazy[];
}

const OPTIONS_EXPORTS = SOURCE_READS.flatMap(({ schemaCalls = [] }) => schemaCalls).flatMap(
  ({ plugin }) => plugin?.optionsExport ?? [],
);
/** A method such as `parse`, on the schema that it belongs to. */
const METHOD: SchemaCall = { calls: [], schema: 0, input: 1, isGeneral: true };

export function validationIn(
  node: Call,
  scope: LexicalScope,
  callees: AbstractValue[],
  evaluator: FlowEvaluator,
): Validation | undefined {
  const args = node.arguments.map((argument) => lazily(argument, scope));
  const libraries = ofKind(callees, "library");
  const [call] = libraries.flatMap((callee) => schemaCallOf(callee) ?? []);
  if (call) return { call, args: call.isCalleeFirst ? [() => callees, ...args] : args };
  const handed = args.length > 1 ? ofKind(args[0]?.(evaluator) ?? [], "library") : [];
  const plugin = handed.map(schemaCallOf).find((one) => one?.plugin);
  if (plugin) return { call: plugin, args: args.slice(1) };

  const callee = unwrapped(node.callee);
  if (callee.type !== "MemberExpression" && callee.type !== "OptionalMemberExpression") return undefined;
  const method = staticKey(callee.property, callee.computed, scope)?.text ?? "";
  const isSafe = stepMeans(method, "parsesSafely");
  if (!isSafe && !stepMeans(method, "parses")) return undefined;
  if (callees.some(({ kind }) => kind === "function") || libraries.some((one) => pathOf(one) === "JSON.parse"))
    return undefined;
  return { call: { ...METHOD, isSafe }, args: [lazily(callee.object, scope), ...args] };
}

/** For a module whose default export is a plugin, and which exports the options that a loader will give it. */
export function validationExportedAs(exports: Map<string, Lazy>, evaluator: FlowEvaluator): Validation | undefined {
  if (!OPTIONS_EXPORTS.some((name) => exports.has(name))) return undefined;
  const [call] = ofKind(exports.get("default")?.(evaluator) ?? [], "library").map(schemaCallOf);
  const options = call?.plugin && exports.get(call.plugin.optionsExport);
  return call && options ? { call, args: [options] } : undefined;
}
