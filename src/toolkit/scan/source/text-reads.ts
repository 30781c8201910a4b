// Reads that are found by their spelling alone, in text for which there is no syntax tree.
import type { Read } from "../flow/read-log";

const PLAIN =
  /(?<![\w$.])(?:process|(?<meta>import\.meta))\.env(?:\??\.(?<name>[A-Za-z_]\w*)\b|\[["'](?<quoted>\w+)["']\])(?!\s*(?:=[^=]|\())/g;
const COMMENT_LINE = /^\s*(?:\/\/|\/?\*)/;

function readsByLine(text: string, file: string, pattern: RegExp, counts: (before: string) => boolean): Read[] {
  return text.split(/\r\n?|\n/).flatMap((content, index) =>
    [...content.matchAll(pattern)]
      .filter((match) => counts(content.slice(Math.max(0, match.index - 500), match.index)))
      .map(({ groups: { meta, name, quoted } = {} }) => ({
        name: name ?? quoted ?? "",
        file,
        line: index + 1,
        isImportMeta: !!meta,
      })),
  );
}

/** For code that does not parse. */
export function plainReads(code: string, file: string): Read[] {
  return readsByLine(code, file, PLAIN, (before) => !COMMENT_LINE.test(before));
}

/** The `{expressions}` of a component's markup. Outside braces the same words are only text. */
export function markupReads(markup: string, file: string): Read[] {
  return readsByLine(markup, file, PLAIN, (before) => before.lastIndexOf("{") > before.lastIndexOf("}"));
}

/** For a file in a tool's own language, in which `//` starts a comment. */
export function textReads(text: string, file: string, read: RegExp): Read[] {
  return readsByLine(text, file, read, (before) => !before.includes("//"));
}
