// Secrets that a framework would put in the browser's bundle.

import type { LayeredDefinition } from "../../../core/resolve/layers";
import { DISTINCT_LENGTH, type SecretValue, secrecyOf } from "../../../core/secrets/classify";
import { isEncrypted } from "../../../core/secrets/encryption/format";
import { isPlaceholder, liveSecretsIn } from "../../../core/secrets/values";
import { browserPrefixOf } from "../../../integrations/tools/browser-prefixes";
import type { Severity } from "../../contract/problem";
import { definitionsBehind, effectiveValue } from "../../contract/validate";
import type { CheckedPackage } from "../checked-package";
import { type Finding, rule } from "../rule";

/** Names that look secret, but belong to keys that their vendors issue for use in a browser. */
const MADE_FOR_BROWSERS =
  /_(?:PUBLIC|PUBLISHABLE|ANON|BROWSER|SEARCH|CLIENT_TOKEN|AMPLITUDE|AXIOM|BUGSNAG|FIREBASE|GOOGLE(?:_MAPS|_PLACES)?_API|KNOCK|LOGO_?DEV|MAPBOX|MAPS|MIXPANEL|POSTHOG|SEGMENT)(?:_|$)/;
const NEVER_FOR_BROWSERS = /SECRET|PRIVATE|PASSWORD|ADMIN|PERSONAL|ROLE|SIGNING|ENCRYPTION/;

function isMadeForBrowsers(name: string, prefix = ""): boolean {
  const rest = `_${name.slice(prefix.length)}`;
  return MADE_FOR_BROWSERS.test(rest) && !NEVER_FOR_BROWSERS.test(rest);
}

/** Whether the value is too unusual to occur in another text by chance, as a plain word could. */
export function isDistinctive({ value, severity }: SecretValue): boolean {
  return value.length >= DISTINCT_LENGTH && (severity === "error" || !/^[A-Za-z][a-z_-]*$/.test(value));
}

export const publicSecret = rule({
  code: "PUBLIC_SECRET",
  severity: "error",
  concerns: "secrets",
  find: publicSecrets,
});

function publicSecrets({ evaluation, contract, secrets, tools }: CheckedPackage): Finding[] {
  const findings: Finding[] = [];
  const loaded = evaluation.loaded.flatMap((file) => secrets.get(file) ?? []);
  const isExempt = (name: string): boolean =>
    !contract.secrets.has(name) && isMadeForBrowsers(name, browserPrefixOf(name, tools));
  const known = loaded.filter(
    (secret) =>
      isDistinctive(secret) &&
      !isPlaceholder(secret.value) &&
      (!isExempt(secret.key) || liveSecretsIn(secret.value).length),
  );
  for (const key of new Set([...evaluation.strongest.keys(), ...contract.fields.keys()])) {
    const prefix = browserPrefixOf(key, tools);
    if (!prefix) continue;
    // A blank exposes nothing, so only the example's own word makes it a finding.
    if (!effectiveValue(evaluation, key) && !contract.secrets.has(key)) continue;
    const definition = evaluation.strongest.get(key);
    const copied = known.filter(({ value }) => definition?.value?.includes(value));
    const behind = definitionsBehind(evaluation, key);
    // People encrypt whole files, so encryption marks a secret only where the public key itself is left plain.
    const encrypted =
      definition && !isEncryptedLine(definition)
        ? behind.filter((one) => isEncryptedLine(one) && !browserPrefixOf(one.key, tools))
        : [];
    const names = [...new Set([key, ...behind.map((one) => one.key), ...copied.map((one) => one.key)])];
    const levelOf = (name: string): Severity | undefined =>
      (encrypted.some((one) => one.key === name) ? "error" : undefined) ??
      (isExempt(name) ? undefined : secrecyOf(name, contract)) ??
      copied.find((one) => one.key === name)?.severity;
    const secret = names.find((name) => levelOf(name) === "error") ?? names.find(levelOf);
    if (!secret) continue;
    const severity = levelOf(secret);
    const what =
      secret !== key ? `is built from the secret ${secret}` : severity === "error" ? "is a @secret" : "looks secret";
    const place = definition?.file
      ? { file: definition.file.path, line: definition.variable?.line }
      : contract.fields.get(key);
    const message = `${key} ${what}, but ${prefix} sends it to every browser. Keep the secret on the server, under a name without that prefix.`;
    findings.push({ message, file: place?.file, line: place?.line, key, severity });
  }
  return findings;
}

const isEncryptedLine = ({ file, variable }: LayeredDefinition): boolean =>
  Boolean(file && variable && isEncrypted(file.text, variable));
