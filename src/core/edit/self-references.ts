// A line such as `FLAGS=${FLAGS} -b` builds on the earlier lines of its key, so an edit must keep them together.
import { referencesOf } from "../syntax/template";
import type { Variable } from "../syntax/tokenizer";
import { ENCRYPTED_PREFIX, valueIn } from "../syntax/value";
import type { EnvText } from "./env-text";

/** An encrypted value cannot be looked into, so one that follows another line of its key is taken to build on it. */
export function refersToItself(envText: EnvText, variable: Variable): boolean {
  const { key } = variable;
  const isRepeated = envText.definitionsOf(key)[0] !== variable;
  if (isRepeated && valueIn(envText.text, variable).startsWith(ENCRYPTED_PREFIX)) return true;
  return envText.written(variable).includes(key) && referencesOf(envText.text, variable).includes(key);
}

/** A definition, after the earlier ones of its key that it builds on. */
export function definitionChainOf(envText: EnvText, variable: Variable): Variable[] {
  if (!refersToItself(envText, variable)) return [variable];
  const chain = envText.definitionsOf(variable.key).filter(({ start }) => start <= variable.start);
  const base = chain.findLastIndex((one) => !refersToItself(envText, one));
  return chain.slice(Math.max(0, base));
}
