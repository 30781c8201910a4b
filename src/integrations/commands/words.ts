// Splits a script into commands and words, far enough to change a few words and leave the rest as it was typed.

export interface Word {
  /** Without its quotes. */
  text: string;
  /** As typed. */
  raw: string;
  start: number;
  end: number;
  /** A shell may make something else of it: it holds a variable, a command, a pattern or a backslash. */
  isDynamic: boolean;
}

export interface SimpleCommand {
  /** The operator before it, such as `&&` or `>`. Empty for the first. */
  operator: string;
  words: Word[];
}

const OPERATOR = /&&|\|\||(?:\d*|&)[<>]+[&|]?|[;&|()\n]/y;

/** Undefined for a script that is not understood: it has an unclosed quote or a here-document. */
export function splitScript(script: string): SimpleCommand[] | undefined {
  let command: SimpleCommand = { operator: "", words: [] };
  const commands = [command];
  for (let at = 0; at < script.length; ) {
    OPERATOR.lastIndex = at;
    const operator = OPERATOR.exec(script)?.[0];
    if (operator?.includes("<<")) return undefined;
    if (operator) {
      command = { operator, words: [] };
      commands.push(command);
      at += operator.length;
    } else if (/\s/.test(script.charAt(at))) {
      at++;
    } else if (script[at] === "#") {
      at = `${script}\n`.indexOf("\n", at);
    } else {
      const word = wordAt(script, at);
      if (!word) return undefined;
      command.words.push(word);
      at = word.end;
    }
  }
  return commands;
}

export function isRedirection({ operator }: SimpleCommand): boolean {
  return /[<>]/.test(operator);
}

/** A redirection takes one word. The words after that go back to the command that it interrupts. */
export function withoutRedirections(commands: SimpleCommand[]): SimpleCommand[] {
  const joined: SimpleCommand[] = [];
  for (const command of commands) {
    if (isRedirection(command)) joined.at(-1)?.words.push(...command.words.slice(1));
    else joined.push({ ...command, words: [...command.words] });
  }
  return joined;
}

function wordAt(script: string, start: number): Word | undefined {
  /** The characters that would close what is open, innermost last. */
  const closers: string[] = [];
  let text = "";
  let isDynamic = script[start] === "~";
  let at = start;
  for (; at < script.length; at++) {
    const character = script.charAt(at);
    const closer = closers.at(-1);
    if (!closer && /[\s;&|()<>]/.test(character)) break;
    if (character === closer) closers.pop();
    else if (closer === "'") text += character;
    else if (character === '"' || (character === "'" && closer !== '"')) closers.push(character);
    else {
      text += character;
      isDynamic ||= /[$`\\%]/.test(character) || (!closer && /[*?[{]/.test(character));
      if (character === "\\") text += script.charAt(++at);
      else if (character === "`") closers.push("`");
      else if (character === "(" && (closer === ")" || script[at - 1] === "$")) closers.push(")");
    }
  }
  return closers.length ? undefined : { text, raw: script.slice(start, at), start, end: at, isDynamic };
}

/** The part of a word such as `--file=x` after its first `=`. Undefined if quotes begin before that. */
export function afterEquals(word: Word): Word | undefined {
  const length = /^[\w-]+=/.exec(word.raw)?.[0].length;
  if (!length) return undefined;
  return { ...word, text: word.text.slice(length), raw: word.raw.slice(length), start: word.start + length };
}

/** Whether the shell hands on a `$` of this word, because it is escaped or in single quotes. */
export function hasLiteralDollar({ raw }: Word): boolean {
  const parts = raw.match(/'[^']*'|"(?:\\.|[^"\\])*"|\\./gs) ?? [];
  return parts.some((part) => part.includes(part.startsWith("'") ? "$" : "\\$"));
}
