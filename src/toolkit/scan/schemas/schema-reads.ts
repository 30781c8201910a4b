// The reads that a schema makes when its input is the environment.
import type { SchemaKey, SourceLine } from "../../../integrations/tools/schema-library";
import { type Evaluator, variablesOf } from "../flow/evaluator";
import { ENVIRONMENT } from "../flow/known-libraries";
import type { ReadLog } from "../flow/read-log";
import { type AbstractValue, type Environment, ofKind, textAt, type VariableValue } from "../flow/values";
import { upperCaseOnly } from "../flow/wrappers";
import { LazyExpression } from "./expression";
import type { Validation } from "./schema-calls";
import { asOptional, Reader } from "./schema-reader";

/** Code that we cannot follow is taken to keep the names, if they look like those of variables. */
const DERIVED: Environment = { kind: "environment", naming: upperCaseOnly((member) => member) };

export function recordSchemaReads(
  { call, args }: Validation,
  place: SourceLine,
  evaluator: Evaluator,
  log: ReadLog,
  isOptIn = false,
): void {
  const { schema, input, isSafe, convertsValues } = call;
  const seen = (values: AbstractValue[]): void => {
    log.noteProbe(values);
    for (const { listedAt } of ofKind(values, "environment"))
      if (listedAt) log.noteDynamicRead(listedAt, "listed", true);
  };
  const expressions = args.map((lazy) => new LazyExpression(lazy, evaluator.unrestricted, seen));
  const given = input === undefined ? [ENVIRONMENT] : (args[input]?.(evaluator) ?? []);
  const isWhole = evaluator.isFromEnvironment(given);
  if (!isWhole && !ofKind(evaluator.member(ofKind(given, "object"), undefined), "variable").length) return;
  seen(evaluator.environmentsIn(given));

  const reader = new Reader();
  const keys = typeof schema === "number" ? reader.keysOf(expressions[schema]) : schema(expressions, reader);
  let isTraced = false;
  for (const key of keys) {
    const { name, place: written, formerNames = [], ...rule } = isOptIn ? asOptional(key) : key;
    const variable = variableFor(key, given, evaluator);
    if (!variable || !log.add(variable)) continue;
    isTraced = true;
    for (const former of formerNames) log.remove({ ...variable, name: former });
    const checks = variable.isChanged || convertsValues ? undefined : rule.checks;
    log.amend(variable, { ...rule, checks, required: rule.required && !isSafe, isSchema: true });
    if (isSafe) log.deferUntilThrow(variable, rule.required);
  }
  if (call.wholeContract?.(expressions)) log.readsWholeContract = true;
  else if (isWhole && !call.mayHaveNoKeys?.(expressions)) log.noteDynamicRead(place, "unknown-schema", isTraced);
}

/** The variable that a schema's key gets from this input. */
function variableFor(
  { name, place }: SchemaKey,
  input: AbstractValue[],
  evaluator: Evaluator,
): VariableValue | undefined {
  const key = textAt(name, place);
  const objects = ofKind(input, "object");
  const isWritten = objects.some(({ entries }) => entries.some((entry) => entry.key?.text === name));
  if (isWritten || !evaluator.isFromEnvironment(input)) {
    // In `parse({ port: process.env.PORT })` the rule of `port` is that of PORT.
    const [supplied, another] = evaluator.member(objects, key);
    return supplied?.kind === "variable" && !another ? supplied : undefined;
  }
  const [environment = DERIVED] = evaluator.environmentsIn(input);
  const [variable] = variablesOf(environment, key);
  const hasOtherSources =
    input.length > 1 || objects.some(({ entries }) => entries.filter((entry) => !entry.key).length > 1);
  const isChanged = variable?.isChanged || hasOtherSources;
  return variable && { ...variable, isImportMeta: undefined, isChanged };
}
