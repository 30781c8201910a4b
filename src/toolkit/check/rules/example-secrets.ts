// Secrets in an example, which is a file that gets committed.

import type { EnvFile } from "../../../core/resolve/env-file";
import { type SecretValue, secretsIn } from "../../../core/secrets/classify";
import { isPlaceholder, liveSecretsIn, looksRandom } from "../../../core/secrets/values";
import { memoized, remember } from "../../../core/support/memo";
import { unescapeDollars } from "../../../core/syntax/template";
import { countLineEnds } from "../../../core/syntax/tokenizer";
import { isCommittedContract } from "../../../integrations/workspace/examples/unnamed";
import type { Contract } from "../../contract/contract";
import type { CheckRun } from "../checked-package";
import { type Finding, rule } from "../rule";
import { isDistinctive } from "./public-secrets";

const REMEDY = "Take it out, and change the secret.";

export const secretInExample = rule({
  code: "SECRET_IN_EXAMPLE",
  severity: "error",
  concerns: "secrets",
  find({ contract, otherExamples, secrets, run }) {
    // TRACKED_FILE reports the secrets of a committed .env.
    const isExample = (file: EnvFile): boolean => !isCommittedContract(file.path, run.disk);
    const examples = { ...contract, files: contract.files.filter(isExample) };
    const tokens = [...examples.files, ...otherExamples.filter(isExample)].flatMap((file) =>
      remember(tokensByExample(run), file, () => liveTokens(file, contract)),
    );
    const isNew = (one: Finding): boolean => !tokens.some(({ file, line }) => file === one.file && line === one.line);
    return [...tokens, ...[...secrets.values()].flatMap((held) => sharedSecrets(held, examples).filter(isNew))];
  },
});

const tokensByExample = memoized((_: CheckRun) => new Map<EnvFile, Finding[]>());

/** Secrets that are plainly live, in a value or in a comment. It needs no real file to compare with. */
function liveTokens({ path: file, text, variables }: EnvFile, { secrets }: Contract): Finding[] {
  return liveSecretsIn(text).flatMap((offset) => {
    const key = variables.find(({ valueStart, valueEnd }) => valueStart <= offset && offset < valueEnd)?.key;
    if (!key && isSampleUrl(text.slice(offset))) return [];
    const message = `${key ?? "this line"} holds what looks like a live token, key or password. ${REMEDY}`;
    const severity = key && secrets.has(key) ? "error" : "warning";
    return { message, file, line: 1 + countLineEnds(text, 0, offset), key, severity };
  });
}

/** Comments show the form of an address with passwords such as `pass1234`, so there only a generated one counts. */
function isSampleUrl(comment: string): boolean {
  const password = /^:\/\/[^:]*:([^@]+)@/.exec(comment)?.[1];
  return password !== undefined && !looksRandom(password);
}

/**
 * The values of a real file that an example also holds. A value that the example gives to the same key is there
 * because it was copied from the example, so it counts only for a `@secret`, and only if it is no placeholder.
 */
function sharedSecrets(secrets: SecretValue[], contract: Contract): Finding[] {
  const real = secrets.filter(({ value }) => !isPlaceholder(value));
  if (!real.length) return [];
  const examples = contract.files.map((example) => ({
    example,
    text: unescapeDollars(example.text),
    inExample: secretsIn(example, contract),
  }));
  return real.flatMap(({ key, value, severity }) => {
    const isSame = (one: SecretValue): boolean => one.key === key && one.value === value;
    const isCopied = examples.some(({ text, inExample }) => inExample.some(isSame) || isInComment(text, key, value));
    if (severity !== "error" && isCopied) return [];
    return examples.flatMap(({ example, text, inExample }) => {
      const offset = isDistinctive({ key, value, severity }) ? text.indexOf(value) : -1;
      const line = inExample.some(isSame)
        ? example.variables.findLast((one) => one.key === key)?.line
        : offset !== -1 && 1 + countLineEnds(text, 0, offset);
      const message = `this line holds the real value of ${key}. ${REMEDY}`;
      return line ? { message, file: example.path, line, key, severity } : [];
    });
  });
}

function isInComment(text: string, key: string, value: string): boolean {
  return ["", '"', "'"].some((quote) => text.includes(`${key}=${quote}${value}${quote}`));
}
