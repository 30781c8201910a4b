import { checkKey } from "../../core/edit/input";
import type { Position } from "../../core/edit/operations/place";
import { type SetOptions, setValues } from "../../core/edit/operations/set";
import { isMarkedPlain, markPlain } from "../../core/secrets/encryption/plain-marks";
import { type Arguments, usageError } from "../arguments/arguments";
import { readSecret } from "../arguments/input";
import { ANY, type Command } from "../command";
import { applyEdit, EDIT_FLAGS, OWNER_FLAG } from "../editing";
import { reportEdits } from "../output/change-report";
import { printHints, sayIfShellWins, shadowed } from "../output/edit-hints";

export const command: Command = {
  summary: "set values; a KEY alone takes its value from stdin or a prompt",
  usage: "KEY=VALUE... | KEY",
  operands: [1, ANY],
  flags: {
    ...OWNER_FLAG,
    comment: { value: "TEXT", help: 'the comment after the value; "" clears it' },
    export: { help: "write export before the key" },
    template: { help: "$ in a value starts a reference" },
    plain: { help: "mark the keys @plain, so that they are never encrypted" },
    ifMissing: { help: "only keys that are absent or empty" },
    onlyExisting: { help: "only keys that are present" },
    top: { help: "put new keys first" },
    before: { value: "KEY", help: "put new keys before this one" },
    after: { value: "KEY", help: "put new keys after this one" },
    section: { value: "NAME", help: "put new keys in this section" },
    smart: { help: "put new keys among those of the same prefix" },
    spacing: { value: "N", help: "blank lines before the first new key" },
    ...EDIT_FLAGS,
  },
  examples: ["envtree set PORT=4000 DB_HOST=localhost --smart", "envtree set DB_PASSWORD --owner"],

  async run(args) {
    const options: SetOptions = {
      comment: args.text("comment"),
      export: args.isOn("export"),
      template: args.isOn("template"),
      ifMissing: args.isOn("ifMissing"),
      onlyExisting: args.isOn("onlyExisting"),
      spacing: args.count("spacing"),
      at: positionFrom(args),
    };
    const values = await valuesFrom(args.operands);
    const results = await applyEdit(args, {
      keys: [...values.keys()],
      written: (keys) => keys,
      creates: true,
      change: (envText, keys, settings) => {
        const record = Object.fromEntries(keys.map((key) => [key, values.get(key)]));
        // A new comment would otherwise take the mark's place. An empty one clears it.
        const plain = keys.filter((key) => args.isOn("plain") || (options.comment && isMarkedPlain(envText, key)));
        return markPlain(setValues(envText, record, options, settings.expand), plain);
      },
    });
    reportEdits(results, args);
    printHints(results, args, shadowed(new Set(values.keys())));
    sayIfShellWins(results, args, values);
    return 0;
  },
};

function positionFrom(args: Arguments): Position | undefined {
  const name = args.oneOf("top", "smart", "before", "after", "section");
  if (name === "top" || name === "smart") return args.isOn(name) ? name : undefined;
  return name === undefined ? undefined : ({ [name]: args.text(name) } as Position);
}

async function valuesFrom(operands: string[]): Promise<Map<string, string>> {
  const values = new Map<string, string>();
  for (const operand of operands) {
    const at = operand.indexOf("=");
    // In `set KEY secret`, or an unquoted `KEY=two words`, the bare word is a value and must not become a prompt.
    if (at === -1 && operands.length > 1)
      throw usageError("write KEY=VALUE, quoted if it has spaces, or one KEY alone.");
    const key = at === -1 ? operand : operand.slice(0, at);
    checkKey(key);
    values.set(key, at === -1 ? await readSecret(key) : operand.slice(at + 1));
  }
  return values;
}
