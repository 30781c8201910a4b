import type { Evaluation } from "../../core/resolve/evaluate";
import { resolveRequiringFiles } from "../../core/resolve/resolve";
import { mayBeSecret } from "../../core/secrets/classify";
import { fetchedValuesOf } from "../../core/secrets/stores/fetched-values";
import { MASK } from "../../core/support/printable";
import { say } from "../../core/support/stderr";
import { usageError } from "../arguments/arguments";
import { settingsFrom } from "../arguments/resolver-flags";
import type { Command } from "../command";
import { FORMATS, githubMasks } from "../output/env-formats";
import { write } from "../output/stdout";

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
  const { resolution, settings, loaded, strongest } = evaluation;
  const env = { ...resolution.env };
  for (const { key } of loaded.flatMap(({ variables }) => variables.filter(({ isPasted }) => isPasted))) {
    if (Object.hasOwn(env, key)) leaveOut(MASK, "its name looks like part of a secret, and the log would show it");
    delete env[key];
  }
  if (!process.env.GITHUB_ACTIONS) return env;
  const { contractOf } = await import("../../toolkit/contract/contract");
  const contract = contractOf(settings);
  const wasEncrypted = (key: string): boolean => strongest.get(key)?.plaintext !== undefined;
  const secrets = Object.entries(env).filter(([key, value]) => wasEncrypted(key) || mayBeSecret(key, value, contract));
  const fetched = Object.values(fetchedValuesOf(evaluation));
  // On stderr, as stdout goes to a file. Without the usual prefix, or the runner would print the line and not obey it.
  process.stderr.write(githubMasks([...new Set([...secrets.map(([, value]) => value), ...fetched])]));
  return env;
}
