// Which values stand in for a secret, and so are not looked for.
import path from "node:path";
import { EnvText } from "../../core/edit/env-text";
import type { Disk } from "../../core/resolve/disk";
import type { EnvFile } from "../../core/resolve/env-file";
import type { ParsedText } from "../../core/secrets/encryption/format";
import { isPlaceholder, looksRandom } from "../../core/secrets/values";
import { unescapeDollars } from "../../core/syntax/template";
import { valueIn } from "../../core/syntax/value";
import { repositoryOf, runGit } from "../../integrations/workspace/git/git";
import { isDistinct, passwordsIn } from "./searchable";

/** Files that teams commit on purpose, with made-up values. */
const SHARED_FILE = /^\.env\.(?:defaults|dev|development|test|testing|ci|e2e)$/;
const COMMENTED_LINE = /(?<=^[ \t]*#[ \t]*)[\w.-]+=.*/gm;

/**
 * What an example holds is a placeholder, with one exception. A random value may be a key for development that is meant
 * to be shared, or a real one that was pasted in. It is taken for real if its key is `@secret`, or no commit has it yet.
 */
export function placeholdersOfExample(example: EnvFile, declared: ReadonlySet<string>, disk: Disk): string[] {
  const isNew = newValueTest(example, disk);
  const isPasted = ({ key, value }: Pair): boolean =>
    (value.includes("://") ? passwordsIn(value) : [value]).some(looksRandom) && (declared.has(key) || isNew(value));
  return pairsAndCommentsOf(example).flatMap((pair) => (isPasted(pair) ? [] : pair.value));
}

/** Words such as `test-secret`, and values as short as `123`, in a committed file for tests or development. */
export function placeholdersOfSharedFile(file: EnvFile, declared: ReadonlySet<string>, disk: Disk): string[] {
  if (!SHARED_FILE.test(path.basename(file.path)) || !repositoryOf(path.dirname(file.path), disk)) return [];
  const isNew = newValueTest(file, disk);
  const isDummy = (value: string): boolean => !isDistinct(value) || (isPlaceholder(value) && !looksRandom(value));
  return pairsOf(file).flatMap(({ key, value }) =>
    !declared.has(key) && isDummy(value) && !isNew(value) ? value : [],
  );
}

interface Pair {
  key: string;
  value: string;
}

function pairsOf({ text, variables }: ParsedText): Pair[] {
  return variables.map((variable) => ({
    key: variable.key,
    value: unescapeDollars(valueIn(text, variable)),
  }));
}

/** A commented-out line counts too, as people copy it and switch it on. */
function pairsAndCommentsOf(parsed: ParsedText): Pair[] {
  const switchedOn = (parsed.text.match(COMMENTED_LINE) ?? []).map((line) => new EnvText(line));
  return [parsed, ...switchedOn].flatMap(pairsOf);
}

/** Tells whether the last commit's version of a file lacks a value. Git is started at the first question, if at all. */
function newValueTest(file: EnvFile, disk: Disk): (value: string) => boolean {
  const directory = path.dirname(file.path);
  let committed: Set<string> | undefined;
  const readCommitted = (): Set<string> => {
    // With this flag a link gives the file that it leads to. The answer starts with a line that describes the object.
    const input = `HEAD:./${path.basename(file.path)}\n`;
    const { stdout } = runGit(directory, ["cat-file", "--batch", "--follow-symlinks"], { input, disk });
    // Without git nothing can be called new.
    const parsed = stdout ? new EnvText(stdout.subarray(stdout.indexOf("\n") + 1).toString()) : file;
    return new Set(pairsAndCommentsOf(parsed).map(({ value }) => value));
  };
  return (value) => {
    if (!repositoryOf(directory, disk)) return false;
    committed ??= readCommitted();
    return !committed.has(value);
  };
}
