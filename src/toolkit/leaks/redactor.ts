import { Transform } from "node:stream";
import { checkOptionNames } from "../../core/edit/input";
import { resolveSettings, type Settings } from "../../core/resolve/options/settings";
import { invalidOption, OPTION_NAMES } from "../../core/resolve/options/table";
import type { Options } from "../../core/resolve/options/types";
import { processWide } from "../../core/support/memo";
import { say } from "../../core/support/stderr";
import { isRecord } from "../../core/support/values";
import { directoriesInReach } from "../../integrations/workspace/env-files";
import { addFromShell, gatherSecrets } from "./gather";
import { colourCodesIn } from "./matching/escapes";
import { type KnownSecret, Matcher } from "./matching/matcher";
import { PiecewiseSearch, type SearchStep } from "./matching/piecewise-search";
import { SecretList } from "./secret-list";

/** The options of `createRedactor`. */
export interface RedactorOptions extends Options {
  /** More secrets, by name, such as those that came from a vault. Default: none. */
  secrets?: Readonly<Record<string, string>>;
}

/**
 * A stream that turns each secret of the workspace's files and of the shell into `[KEY redacted]`, however the writes
 * are split. All other bytes pass unchanged, and it holds back only what could be the start of a secret.
 *
 * @example
 * const redactor = createRedactor();
 * redactor.pipe(process.stdout);
 * const logger = new console.Console(redactor);
 */
export function createRedactor(options: RedactorOptions = {}): Transform {
  checkOptionNames(options, ["secrets", ...OPTION_NAMES]);
  const { secrets = {}, ...rest } = options;
  if (!isRecord(secrets) || !Object.values(secrets).every((value) => typeof value === "string")) {
    throw invalidOption("secrets", "an object of names and texts");
  }
  const settings = resolveSettings(rest);
  const known = secretsForOutput(settings, Object.keys(settings.processEnv ?? process.env), secrets);
  return redactingStream(new PiecewiseSearch(new Matcher(known)));
}

/** A program at a workspace's root may start those of every package, so all of their secrets count. */
export function secretsForOutput(
  settings: Settings,
  shellKeys: string[],
  more: Record<string, string> = {},
): KnownSecret[] {
  const gathered = gatherSecrets(settings, directoriesInReach(settings), new SecretList(settings, "redaction"));
  const { list, failures } = gathered;
  addFromShell(gathered, shellKeys, settings);
  for (const [key, value] of Object.entries(more)) {
    list.declared.add(key);
    list.add(key, value);
  }

  const named = processWide("skipped-secrets", () => new Set<string>());
  const skipped = list.skipped.filter((key) => (gathered.keys.has(key) || key in more) && !named.has(key));
  for (const key of skipped) named.add(key);
  if (skipped.length) say(`too short or too common to redact: ${skipped.join(", ")}`);
  for (const { message } of failures) say(`${message} Its secrets are not redacted.`);
  return list.secrets;
}

export function redactingStream(search: PiecewiseSearch): Transform {
  return new Transform({
    transform: (chunk: Buffer, _encoding, done) => done(null, redacted(search.next(chunk))),
    flush: (done) => done(null, redacted(search.next())),
  });
}

function redacted({ data, text, matches, covered, decided }: SearchStep): Buffer | undefined {
  const pieces: Buffer[] = [];
  let position = covered;
  // `subarray` gives nothing where matches overlap.
  for (const { start, end, secret } of matches) {
    const colours = colourCodesIn(text.slice(Math.max(position, start), end));
    pieces.push(data.subarray(position, start), Buffer.from(`[${secret.key} redacted]${colours}`));
    position = end;
  }
  const rest = data.subarray(position, decided);
  const output = pieces.length ? Buffer.concat([...pieces, rest]) : rest;
  return output.length ? output : undefined;
}
