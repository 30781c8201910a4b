import path from "node:path";
import { parseEnvText } from "../../../core/resolve/env-file";
import { hasLiteralDollar, type Word } from "../../../integrations/commands/words";
import { type FlagTable, readUpToProgram, set } from "./flags";
import { type Loader, UNSURE, Untranslatable } from "./loader";

const FLAGS: FlagTable = {
  "-f --file": (call, value) => void call.files.splice(0, 1, value.fixed()),
  "--no-override": set({ override: false }),
  "--silent": set({ requiresFiles: false }),
  "-x --expand-envs": set({ namesInArguments: [] }),
};

/** Every flag that it has. A short one may be joined to its value, or to others. */
const OWN_FLAG =
  /^-[efhrvx]|^--(?:environments|file|rc-file|expand-envs|recursive|fallback|no-override|silent|use-shell|verbose|version|help)(?:=|$)/;

const OTHER_LINES = "(lines that only env-cmd takes for keys)";

export const envCmd: Loader = {
  name: "env-cmd",
  packageName: "env-cmd",
  programs: ["env-cmd"],
  defaults: { override: true, expand: false, requiresFiles: true },

  readCommand(call, words) {
    const { major = 11 } = call;
    // Version 11 began to act on its flags after the command too. The program still gets them.
    const taken = major >= 11 ? OWN_FLAG : /^(?:-v|--version)$/;
    const { length } = readUpToProgram(call, words, FLAGS, ({ text }) => taken.test(text));
    call.namesInArguments &&= words.slice(length).flatMap((word) => namesIn(word, call.major));
    return { length, displaced: [] };
  },

  refuseUnprovable({ directory, files }, disk) {
    const hasScript = [".env.js", ".env.json"].some((name) => disk.has(path.join(directory, name)));
    if (hasScript || files.some(({ text }) => /\.(?:json|[cm]?[jt]sx?)$/i.test(text))) {
      throw new Untranslatable("envtree does not load JSON or JavaScript");
    }
  },

  // In its grammar a value never spans lines, and `export` is part of the key.
  readLines(text, major = 0) {
    const names = new Set(parseEnvText("", text).variables.map(({ key }) => key));
    return [...text.matchAll(/^(?![^\S\n]*#)(.+?)=(.*)$/gm)].map(([, key = "", rest = ""]) => {
      // Version 11 brought comments after a value.
      const written = (major >= 11 ? rest.replace(/^([^"'#]*|\s*(["'])[^"']*\2\s*)#[^"']*$/, "$1") : rest).trim();
      const [, double, single, bare] = /^(?:"([^"\\]*)"|'([^'\\]*)'|([^"'\\#]*))$/.exec(written) ?? [];
      // What stands before the = of a broken line may be a secret, so it is not kept as a name.
      const name = names.has(key.trim()) ? key.trim() : OTHER_LINES;
      return { key: name, value: double ?? single ?? bare ?? UNSURE, isSingleQuoted: false };
    });
  },
};

/** The names that `-x` replaces in a word. Before version 11 it leaves `${NAME}` alone. */
function namesIn(word: Word, major = 0): string[] {
  if (!hasLiteralDollar(word)) return [];
  const text = word.isDynamic ? word.text.replaceAll("\\$", "$") : word.text;
  const reference = major >= 11 ? /\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)\}/g : /\$([A-Za-z_]\w*)/g;
  if (text.includes("\\") || text.replace(reference, "").includes("$")) {
    throw new Untranslatable("-x and --expand-args may read a $ in its arguments differently");
  }
  return [...text.matchAll(reference)].map(([, bare, braced]) => bare ?? braced ?? "");
}
