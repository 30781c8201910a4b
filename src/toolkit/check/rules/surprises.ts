// Lines that load just as the grammar says, and still do not do what their writer expects.
import path from "node:path";
import type { Inherited } from "../../../core/inherited/inherited";
import type { Evaluation } from "../../../core/resolve/evaluate";
import { unexpanded } from "../../../core/resolve/expansion/expander";
import type { LayeredDefinition } from "../../../core/resolve/layers";
import { USUAL_MODES } from "../../../core/resolve/options/mode";
import type { Settings } from "../../../core/resolve/options/settings";
import { fileNameOf } from "../../../core/resolve/rank";
import { STORE_NAMES, storeOf } from "../../../core/secrets/store-references";
import { storeBehind, withThoseUsed } from "../../../core/secrets/stores/references";
import { memoized, remember } from "../../../core/support/memo";
import { expandsIn } from "../../../core/syntax/quote";
import { writtenValue } from "../../../core/syntax/value";
import { fullMode } from "../../../integrations/workspace/examples/names";
import { type BaseProblem, problem } from "../../contract/problem";
import { type Finding, listKeys, type Rule, rule } from "../rule";

type LineDefinition = LayeredDefinition & Required<Pick<LayeredDefinition, "file" | "variable">>;
/** Each gives its message, or nothing where it does not apply. */
type LineTest = (line: LineDefinition, settings: Settings, inherited: Inherited) => string | false;

/** What a login, Windows or a container sets unasked. A variable that people export on purpose, such as TZ, is not here. */
const SET_BY_SYSTEM =
  /^(?:USER|USERNAME|USERDOMAIN|LOGNAME|HOME|PATH|PWD|SHELL|TERM|MAIL|HOSTNAME|COMPUTERNAME|LANG|LANGUAGE|OS|TMP|TEMP|TMPDIR)$/;

const written = ({ file, variable }: LineDefinition): string => writtenValue(file.text, variable);
const expands = ({ variable }: LineDefinition, { expand }: Settings): boolean => expandsIn(variable.quote, expand);

const modeInFile: LineTest = ({ key, value }, { mode, modeVariable }) => {
  if (key !== modeVariable || !value || fullMode(value) === fullMode(mode)) return false;
  // Frameworks know only the usual modes, so any other sets NODE_ENV to one of them on purpose.
  if (key === "NODE_ENV" && !USUAL_MODES.includes(fullMode(mode))) return false;
  return `${key} names another mode than ${mode}, whose files are loaded. A file cannot choose the mode: set ${key} in the shell, and remove this line.`;
};

const doubleDollar: LineTest = (line, settings) =>
  expands(line, settings) &&
  /(?<!\\)\$\$/.test(written(line)) &&
  `${line.key} has $$, which is one dollar sign only to Docker Compose. Write \\$ for each that you want, or use single quotes.`;

const commandNotRun: LineTest = (line) =>
  line.variable.quote !== "'" &&
  /(?<![\\$])\$\([\w./ (][^)]*\)/.test(written(line)) &&
  `${line.key} has $(...), which stays text, as no command is ever run. Set the result in the shell, or use single quotes if text is meant.`;

const lostBackslash: LineTest = (line, settings) => {
  // Before a name, \$ is the usual guard against a reference. What is left here looks like a regular expression.
  const needless = expands(line, settings) ? /(?<!\\)\\\$(?:\[|\\d)/ : /(?<!\\)\\\$(?![\w{\\])|(?<!\\)\\\$\\d|^'\^\\\$/;
  return (
    settings.expand &&
    needless.test(written(line)) &&
    `${line.key} loses the backslash of \\$, which is a dollar sign in any quotes. To keep it, write \\\\$.`
  );
};

const addedLineBreak: LineTest = (line) =>
  line.variable.quote === '"' &&
  /\\\\[nr]/.test(written(line)) &&
  !line.file.diagnostics.some(({ code, key }) => code === "ESCAPE_IN_PATH" && key === line.key) &&
  `${line.key} gains a line break: in double quotes, \\\\n is a backslash and then a line break. Use single quotes and one backslash.`;

/** One word in which a backslash guards each character that a shell would act on. A regular expression has bare ones too. */
const ESCAPED_WORD = /^(?:[\p{L}\p{N}_@%+=:,./-]|\\[^\p{L}\p{N}_./-])+$/u;

const shellQuoting: LineTest = (line) => {
  const { key, variable } = line;
  const text = written(line);
  if (!variable.quote && text.startsWith("$'"))
    return `${key} is quoted for a shell, as $'...', and here the dollar sign and the quotes are part of the value. Use ordinary quotes.`;
  // `\$` is an escape here too, and `\\` starts a Windows network path.
  const escapes = text.replace(/\\[\\$]/g, "");
  const isEscaped = variable.quote
    ? variable.quote === '"' && /\\[!`]/.test(escapes)
    : ESCAPED_WORD.test(text) && escapes.includes("\\");
  return (
    isEscaped &&
    `${key} has a backslash that was written for a shell, and here it is part of the value. Remove it, and put the value in single quotes.`
  );
};

/** `/`, `?` and `#` end the host for every parser. libpq and MongoDB's driver, among others, also split at the first `@`. */
const passwordBreaksUrl: LineTest = ({ key, value = "", uses = [] }) => {
  const afterUser = uses.length ? /:\/\/[^\s/:]*:(.*)/.exec(value)?.[1] : undefined;
  const password = uses.find(({ target }) => {
    const text = target?.value;
    // Ciphertext and a reference to a store are not the password that the program will get.
    return (
      text && afterUser?.startsWith(`${text}@`) && /[/?#@]/.test(text) && !target.decryptionFault && !storeOf(text)
    );
  });
  return password
    ? `${key} gets another host, as ${password.name} holds one of / ? # @, which end a URL's password. Refer to a percent-encoded copy of it, or choose a password without them.`
    : false;
};

const localInTest: LineTest = ({ key, file }, settings) =>
  settings.mode === "test" &&
  path.basename(file.path) === fileNameOf("local", settings) &&
  !settings.path?.toString().includes(path.basename(file.path)) &&
  `${key} ${LOCAL_IN_TEST}`;

/** What follows the keys in that rule's message. */
const LOCAL_IN_TEST =
  'is taken from a developer\'s own file in the test mode, so tests may reach their database. Give tests their own values in .env.test.local, or turn this file off for them with the "priorities" option.';

/** A rule that looks at one line at a time, so that `explain` can show what it says of one key. */
export interface Surprise<Code extends string> extends Rule<Code> {
  onLines(evaluation: Evaluation): Finding[];
}

function surprise<const Code extends string>(code: Code, test: LineTest, linesOf = winningLines): Surprise<Code> {
  const onLines = (evaluation: Evaluation): Finding[] =>
    linesOf(evaluation).flatMap((line) => {
      const message = test(line, evaluation.settings, evaluation.inherited);
      return message ? { message, file: line.file.path, line: line.variable.line, key: line.key } : [];
    });
  return { code, severity: "warning", onLines, find: ({ evaluation }) => onLines(evaluation) };
}

const isLine = (one?: LayeredDefinition): one is LineDefinition => Boolean(one?.file && !one.variable?.isPasted);
const winningLines = memoized(({ strongest }: Evaluation) => [...strongest.values()].filter(isLine));
const linesUnderShell = ({ strongest }: Evaluation): LineDefinition[] =>
  [...strongest.values()].map(({ file, weaker }) => (file ? undefined : weaker)).filter(isLine);

/** `explain` says it for each key, but a report needs it once for each file. */
function oncePerFile<Code extends string>(perKey: Surprise<Code>): Surprise<Code> {
  const find: Rule["find"] = (checked) => {
    const byFile = new Map<string | undefined, string[]>();
    for (const { file, key = "" } of perKey.find(checked)) remember(byFile, file, () => []).push(key);
    return [...byFile].map(([file, keys]) => ({
      message: `${keys.length > 1 ? `each of ${listKeys(keys)}` : keys[0]} ${LOCAL_IN_TEST}`,
      file,
    }));
  };
  return { ...perKey, find };
}

export const SURPRISES = [
  { ...surprise("MODE_IN_FILE", modeInFile), dependsOn: "mode" as const },
  surprise("DOUBLE_DOLLAR", doubleDollar),
  surprise("COMMAND_NOT_RUN", commandNotRun),
  surprise("LOST_BACKSLASH", lostBackslash),
  surprise("ADDED_LINE_BREAK", addedLineBreak),
  surprise("SHELL_QUOTING", shellQuoting),
  surprise("SHELL_WINS", shellWins, linesUnderShell),
  surprise("PASSWORD_BREAKS_URL", passwordBreaksUrl),
  { ...oncePerFile(surprise("LOCAL_IN_TEST", localInTest)), dependsOn: "mode" as const },
];

/** The surprises of the lines that give keys their values. Each has its `key`. */
export function surprisesOf(evaluation: Evaluation): BaseProblem[] {
  return SURPRISES.flatMap(({ code, severity, onLines }) =>
    onLines(evaluation).map((found) => problem(code, found.message, { ...found, severity })),
  );
}

/**
 * A line that loses to the shell although nobody chose so: it extends the shell's value, as `PATH=./bin:$PATH` does, or
 * has a name that the system sets. `A=$A` and `A=${A:-1}` mean the shell to win.
 */
function shellWins(line: LineDefinition, settings: Settings, inherited: Inherited): string | false {
  const { key } = line;
  const value = unexpanded(line);
  const reference = new RegExp(`(?<!\\\\)\\$(?:\\{${key.replaceAll(".", "\\.")}(?::?[-+][^}]*)?\\}|${key}(?!\\w))`);
  const found = expands(line, settings) && reference.exec(value)?.[0];
  if (found ? found === value : !SET_BY_SYSTEM.test(key)) return false;
  // After a preload the shell holds this line's own result.
  const inShell = inherited.userValue(key);
  if (inShell === undefined || inShell === value || inherited.pinned.includes(key)) return false;
  return found
    ? `${key} adds to the shell's value, but has no effect, as the shell wins. Turn on the "override" option, or extend it in the shell.`
    : `${key} has no effect, as the system sets a variable of that name, and the shell wins. Rename the key, as in APP_${key}.`;
}

export const storeNotListed = rule({
  code: "STORE_NOT_LISTED",
  severity: "warning",
  find({ evaluation: { strongest, loaded }, settings }) {
    const references = withThoseUsed(strongest.values()).filter(storeBehind);
    const stores = references.length ? STORE_NAMES.filter((store) => !settings.secretStores?.includes(store)) : [];
    // One finding for each store and file, since one edit fixes them all.
    return stores.flatMap((store) =>
      loaded.flatMap((file) => {
        const lines = references.filter((one) => one.file === file && storeBehind(one) === store);
        const [first] = lines;
        if (!first) return [];
        const keys = listKeys(lines.map(({ key }) => key));
        const message = `the program would get the reference in ${keys} as text, and not the secret. Add "${store}" to the option "secretStores".`;
        return { message, file: file.path, line: first.variable?.line, key: first.key };
      }),
    );
  },
});
