import { compileTexts, type NamedText } from "../../core/edit/compile";
import { isEncryptedText } from "../../core/safe-writes/encryption-guard";
import { usageError } from "../arguments/arguments";
import { readInputText } from "../arguments/input";
import { settingsFrom } from "../arguments/resolver-flags";
import { ANY, type Command } from "../command";
import { emit, OUTPUT_FLAGS, writeOptions } from "../editing";
import { reportEdits } from "../output/change-report";

export const command: Command = {
  summary: "join files into one, under their !LDL-COMPILER directives",
  usage: "FILE...",
  operands: [1, ANY],
  flags: { directives: { value: "JSON", help: "the directives in force outside START and STOP" }, ...OUTPUT_FLAGS },
  examples: [
    "envtree compile base.env prod.env --output .env --backup",
    `envtree compile a.env b.env --directives '{"ONDUPLICATEVAR":"last"}'`,
  ],

  async run(args) {
    const settings = settingsFrom(args);
    const texts: NamedText[] = [];
    for (const name of args.operands)
      texts.push({ name, text: await readInputText(args.toPath(name), settings.encoding) });
    const after = compileTexts(texts, { defaults: parseDirectives(args.text("directives")) }, settings.expand);
    const options = { ...writeOptions(args, settings), madeFrom: texts.map(({ text }) => text).find(isEncryptedText) };
    return reportEdits([emit(args.path("output") ?? "-", { before: "", after }, args, options)], args);
  },
};

function parseDirectives(json = "{}"): Record<string, unknown> {
  try {
    return JSON.parse(json);
  } catch {
    throw usageError('--directives takes a JSON object, such as {"COMMENTS":false}.');
  }
}
