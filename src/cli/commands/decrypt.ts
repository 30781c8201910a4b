import { say } from "../../core/support/stderr";
import { decrypt, decryptTo } from "../../toolkit/encrypt/decrypt";
import { usageError } from "../arguments/arguments";
import {
  KEY_SELECTION_FLAGS,
  keySelectionFrom,
  SECRET_FILE_FLAGS,
  secretFileOptionsFrom,
} from "../arguments/encryption-flags";
import type { Command } from "../command";
import { reportEncryption } from "../output/encryption-report";
import { write } from "../output/stdout";

export const command: Command = {
  summary: "turn a file's encrypted values back into plain ones",
  usage: "[--file FILE | --workspace]",
  operands: [0, 0],
  flags: {
    ...KEY_SELECTION_FLAGS,
    output: { value: "FILE", help: "write the plain text here, and leave the file encrypted; - is stdout" },
    ...SECRET_FILE_FLAGS,
  },
  examples: ["envtree decrypt --file .env.production", "envtree decrypt --file .env.production --output -"],

  run(args) {
    const options = { ...secretFileOptionsFrom(args), ...keySelectionFrom(args) };
    const output = args.path("output");
    args.oneOf("output", "workspace");
    if (output !== "-") {
      const report = output === undefined ? decrypt(options) : decryptTo(output, options);
      return reportEncryption(report, args, ["decrypted", "would decrypt"]);
    }
    if (args.isOn("json")) throw usageError("--json and the result cannot share stdout.");
    decryptTo(write, options).notes.forEach(say);
    return 0;
  },
};
