// How a generated module reads its keys. Its text is copied after that of value-rules.ts, under the same limits.
import { attempt, type Condition, castValue, faultsOf, meets, messageOf, type ValueRules } from "../value-rules";

export interface KeyRules extends ValueRules {
  key: string;
  /** It is left out if it is not valid, and never throws. */
  lenient?: true;
  /** Only a public key has these. Each is an expression that a bundler replaces with the value. */
  reads?: (() => unknown)[];
}

interface Problem {
  code: string;
  key: string;
  rule: string | undefined;
  message: string;
}

interface Host {
  process?: { env?: Record<string, unknown>; versions?: Record<string, unknown> };
  console: { warn(message: string): void };
}

function failure(problems: Problem[]): Error {
  const list = problems.map(({ message }) => `\n  ${message}`).join("");
  const error = new Error(`envtree: the environment is not valid. Fix these:${list}`);
  return Object.assign(error, { code: "INVALID_ENV", problems });
}

export function readEnv(keys: KeyRules[]): object {
  const host = globalThis as unknown as Host;
  // A test under jsdom has a document too, but runs in Node.
  // biome-ignore lint/complexity/useLiteralKeys: a tsconfig may forbid the dot on an index signature.
  const isBrowser = ("document" in host || "WorkerNavigator" in host) && !host.process?.versions?.["node"];
  const read = ({ key, reads = [] }: KeyRules): string | undefined =>
    [...reads, () => host.process?.env?.[key]].map(attempt).find((value) => typeof value === "string") as
      | string
      | undefined;
  const isMet = (condition: Condition): boolean => {
    const rules: KeyRules = keys.find(({ key }) => key === condition.key) ?? { key: condition.key };
    // A browser cannot know a server's key, and the server has checked the condition.
    return (!isBrowser || Boolean(rules.reads)) && meets(condition, rules, read(rules));
  };
  const values = {};
  const failures: Problem[] = [];
  const throwOnRead = (key: string, toError: () => Error): object =>
    Object.defineProperty(values, key, {
      get() {
        throw toError();
      },
    });
  for (const rules of keys) {
    const { key, lenient } = rules;
    if (isBrowser && !rules.reads) {
      const message = `envtree: ${key} is not public, so a browser cannot read it. Read it on the server.`;
      throwOnRead(key, () => new Error(message));
      continue;
    }
    const faults = faultsOf(rules, read(rules), isMet);
    const problems = faults.map((fault) => ({
      code: fault.code,
      key,
      rule: fault.rule,
      message: messageOf(key, fault),
    }));
    if (!problems.length) {
      const value = castValue(rules, read(rules));
      if (!lenient || value !== undefined) Object.defineProperty(values, key, { value, enumerable: true });
    } else if (lenient) {
      host.console.warn(`envtree: ${problems[0]?.message} It is left out.`);
    } else if (isBrowser) {
      // One contract may serve several apps, and a bundler gives each only the keys with its own prefix.
      throwOnRead(key, () => failure(problems));
    } else {
      failures.push(...problems);
    }
  }
  if (failures.length) throw failure(failures);
  return Object.freeze(values);
}
