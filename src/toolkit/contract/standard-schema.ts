// Runs a validator of zod, valibot, arktype or any other library that follows the Standard Schema interface.
import { EnvtreeError } from "../../core/support/errors";

type Result<Output> = { value: Output; issues?: undefined } | { issues: readonly { message: string }[] };

/** A schema of zod, valibot, arktype or any other library that follows the Standard Schema interface. */
export interface Validator<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Result<Output> | Promise<Result<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

export type OutputOf<Schema extends Validator> = NonNullable<Schema["~standard"]["types"]>["output"];

/** The output, or issues that do not hold the text. */
export function runValidator(
  validator: Validator,
  key: string,
  text: string | undefined,
): { value?: unknown; issues?: string[] } {
  const standard = (validator as Validator | undefined)?.["~standard"];
  if (typeof standard?.validate !== "function") {
    const message = `the shape's ${key} is no Standard Schema validator. For options alone, write typedEnv(undefined, options).`;
    throw new EnvtreeError("INVALID_OPTION", message);
  }
  let result: ReturnType<typeof standard.validate>;
  try {
    result = standard.validate(text);
  } catch {
    // What it threw may quote the value, as JSON.parse does.
    return { issues: ["its validator threw"] };
  }
  if (result instanceof Promise) {
    result.catch(() => {});
    throw new EnvtreeError(
      "INVALID_OPTION",
      `the validator of ${key} threw or is async. It must give its result at once.`,
    );
  }
  if (!result.issues) return { value: result.value };
  return { issues: [...new Set(result.issues.map(({ message }) => withoutValue(message, text ?? "")))] };
}

const WORDS = /[\p{L}\p{N}]+/gu;
const RECOGNISABLE_LENGTH = 4;

/** A message may hold the value cut, escaped, recased or converted, so one that holds any part of it is replaced. */
function withoutValue(message: string, value: string): string {
  const kept = String(message).replace(/[\s,:;(]*(?:but )?\b(?:received|got|was)\b.*/is, "");
  const [said, secret] = [kept.toLowerCase(), value.toLowerCase()];
  const words = new Set(secret.match(WORDS) ?? []);
  const sharesWord = said.match(WORDS)?.some((word) => words.has(word));
  const sharesRun = [...said].some(
    (_, at) => at + RECOGNISABLE_LENGTH <= said.length && secret.includes(said.slice(at, at + RECOGNISABLE_LENGTH)),
  );
  const hasSigns = !words.size && secret.trim() && said.includes(secret.trim());
  return !kept || sharesWord || sharesRun || hasSigns ? "its validator rejects it" : kept;
}
