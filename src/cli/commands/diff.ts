import { EnvText } from "../../core/edit/env-text";
import { literalValueOf } from "../../core/edit/lines";
import { diffTexts, shownDifference } from "../../core/edit/operations/merge";
import { printable } from "../../core/support/printable";
import { printWarning } from "../../core/support/stderr";
import { decryptForComparison } from "../../toolkit/encrypt/decrypt-text";
import { placeOfInput, readInputFile } from "../arguments/input";
import { settingsFrom } from "../arguments/resolver-flags";
import { type Command, JSON_FLAG, REVEAL_FLAG } from "../command";
import { paint, type Style, table } from "../output/layout";
import { print, printJson } from "../output/stdout";

export const command: Command = {
  summary: "compare the keys and values of two files",
  usage: "A B",
  operands: [2, 2],
  flags: { ...REVEAL_FLAG, ...JSON_FLAG },
  examples: ["envtree diff .env .env.example", "git show HEAD:.env | envtree diff - .env --reveal"],

  async run(args) {
    const settings = settingsFrom(args);
    const [nameA = "", nameB = ""] = args.operands;
    const read = async (name: string): Promise<EnvText> => {
      const file = args.toPath(name);
      const { text } = await readInputFile(file, settings.encoding);
      const { envText, fault } = decryptForComparison(placeOfInput(file, settings), new EnvText(text), settings);
      if (fault) printWarning(fault);
      return envText;
    };
    const sources = [await read(nameA), await read(nameB)] as const;
    const difference = args.isOn("reveal") ? diffTexts(...sources) : shownDifference(...sources);
    const { missing, extra, changed } = difference;
    const keys = [...extra, ...missing, ...changed];
    const valuesOf = (key: string): (string | null)[] =>
      sources.map((envText) => {
        const variable = envText.definitions.get(key);
        return variable ? literalValueOf(envText, variable) : null;
      });
    const shown = (key: string): string =>
      args.isOn("reveal")
        ? printable(
            valuesOf(key)
              .filter((value) => value !== null)
              .join(" -> "),
          )
        : "";
    const rows = (names: string[], style: Style, sign: string, note: string): string[][] =>
      names.map((key) => [paint(style, `${sign} ${key}`), note, shown(key)]);

    if (args.isOn("json")) {
      const values = args.isOn("reveal") ? Object.fromEntries(keys.map((key) => [key, valuesOf(key)])) : undefined;
      printJson({ ...difference, values });
    } else {
      const onlyA = rows(extra, "red", "-", `only in ${nameA}`);
      print(
        table([
          ...onlyA,
          ...rows(missing, "green", "+", `only in ${nameB}`),
          ...rows(changed, "yellow", "~", "differs"),
        ]),
      );
    }
    return keys.length ? 1 : 0;
  },
};
