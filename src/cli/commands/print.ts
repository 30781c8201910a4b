import type { Evaluation } from "../../core/resolve/evaluate";
import { resolveRequiringFiles } from "../../core/resolve/resolve";
import { mayBeSecret } from "../../core/secrets/classify";
import { isPublicKeyName } from "../../core/secrets/encryption/format";
import { fetchedValuesOf } from "../../core/secrets/stores/fetched-values";
import { hasSecretShape } from "../../core/secrets/values";
import { abridged } from "../../core/support/abridge";
import { EnvtreeError } from "../../core/support/errors";
import { MASK } from "../../core/support/printable";
import { say } from "../../core/support/stderr";
import { decryptionProblem } from "../../toolkit/contract/validate";
import { usageError } from "../arguments/arguments";
import { settingsFrom } from "../arguments/resolver-flags";
import type { Command } from "../command";
import { FORMATS, githubMasks } from "../output/env-formats";
import { write } from "../output/stdout";

const KEYS_NAMED = 5;

export const command: Command = {
  summary: "print every value",
  usage: "[--format NAME]",
  operands: [0, 0],
  flags: {
    format: { value: "NAME", help: "dotenv (default), json, shell, github, docker or hash" },
    json: { help: "--format json" },
  },
  examples: [
    'eval "$(envtree print --format shell)"',
    'envtree print --format github >> "$GITHUB_ENV"',
    "docker run --env-file <(envtree print --format docker) IMAGE",
  ],

  async run(args) {
    const name = args.text("format") ?? (args.isOn("json") ? "json" : "dotenv");
    const format = Object.hasOwn(FORMATS, name) && FORMATS[name];
    if (!format && name !== "hash")
      throw usageError(`--format takes one of: ${Object.keys(FORMATS).join(", ")}, hash.`);
    const evaluation = resolveRequiringFiles(settingsFrom(args));
    if (!format) return write(`${(await import("../output/env-hash")).hashOf(evaluation)}\n`);
    const env = name === "github" ? await preparedForGithub(evaluation) : evaluation.resolution.env;
    return write(format(env, leaveOut));
  },
};

function leaveOut(key: string, reason: string): void {
  say(`${key} is left out: ${reason}.`);
}

/** GitHub lists a job's variables, names and values, in the log of each later step. */
async function preparedForGithub(evaluation: Evaluation): Promise<Record<string, string>> {
  const { resolution, loaded } = evaluation;
  const env = { ...resolution.env };
  for (const { key } of loaded.flatMap(({ variables }) => variables.filter(({ isPasted }) => isPasted))) {
    if (Object.hasOwn(env, key)) leaveOut(MASK, "its name looks like part of a secret, and the log would show it");
    delete env[key];
  }
  const undecrypted = Object.keys(env).filter((key) => decryptionProblem(evaluation, key));
  if (undecrypted.length) {
    const message = `nothing is printed, as later steps would get ciphertext in ${abridged(undecrypted, KEYS_NAMED)}. Give this step the private key.`;
    throw new EnvtreeError("DECRYPTION_FAILED", message);
  }
  // On stderr, as stdout goes to a file. Without the usual prefix, or the runner would print the line and not obey it.
  if (process.env.GITHUB_ACTIONS) process.stderr.write(githubMasks(await secretsAmong(env, evaluation)));
  return env;
}

async function secretsAmong(env: Record<string, string>, evaluation: Evaluation): Promise<string[]> {
  const { contractOf } = await import("../../toolkit/contract/contract");
  const { browserPrefixOf } = await import("../../integrations/tools/browser-prefixes");
  const { packageAt } = await import("../../integrations/workspace/package");
  const { settings, strongest } = evaluation;
  const contract = contractOf(settings);
  const { tools } = packageAt(settings.cwd, settings.disk);
  const isSecret = ([key, value]: [string, string]): boolean => {
    // GitHub drops a job's output that holds a masked value, such as the address of a preview.
    const isPublic = isPublicKeyName(key) || /(?:^|_)PUBLI(?:C|SHABLE)_KEY$/.test(key) || browserPrefixOf(key, tools);
    if (isPublic) return contract.secrets.has(key) || hasSecretShape(value);
    return strongest.get(key)?.plaintext !== undefined || mayBeSecret(key, value, contract);
  };
  const secrets = Object.entries(env).filter(isSecret);
  return [...secrets.map(([, value]) => value), ...Object.values(fetchedValuesOf(evaluation))];
}
