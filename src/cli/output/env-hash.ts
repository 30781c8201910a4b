// `print --format hash`: a cache key for what a package gets.
import { createHash } from "node:crypto";
import type { Evaluation } from "../../core/resolve/evaluate";
import { isPublicKeyName } from "../../core/secrets/encryption/format";
import { contractOf } from "../../toolkit/contract/contract";

/** Build caches store it, so its form must stay: SHA-256 of the JSON list of `[key, value]` pairs, sorted by key. */
export function hashOf({ resolution, settings }: Evaluation): string {
  // In CI a declared key often comes from the shell alone. The public key changes when the same values are encrypted anew.
  const keys = new Set([...Object.keys(resolution.env), ...contractOf(settings).fields.keys()]);
  const pairs = [...keys].sort().flatMap((key) => {
    const value = Object.hasOwn(resolution.env, key) ? resolution.env[key] : resolution.explain(key)?.value;
    return value === undefined || isPublicKeyName(key) ? [] : [[key, value]];
  });
  return createHash("sha256").update(JSON.stringify(pairs)).digest("hex");
}
