import { encryptAndMark } from "../../toolkit/encrypt/encrypt";
import {
  KEY_SELECTION_FLAGS,
  keySelectionFrom,
  SECRET_FILE_FLAGS,
  secretFileOptionsFrom,
} from "../arguments/encryption-flags";
import type { Command } from "../command";
import { reportEncryption } from "../output/encryption-report";

export const command: Command = {
  summary: "encrypt a file's values, so that it can be committed",
  usage: "[--file FILE | --workspace]",
  operands: [0, 0],
  flags: {
    ...KEY_SELECTION_FLAGS,
    plain: { value: "KEYS", help: "mark these keys @plain, so that they stay readable" },
    check: { help: "write nothing, and exit 1 if a secret may be readable" },
    ...SECRET_FILE_FLAGS,
  },
  examples: ["envtree encrypt --file .env.production", "envtree encrypt --workspace --check"],

  run(args) {
    const check = args.isOn("check");
    const options = { ...secretFileOptionsFrom(args), ...keySelectionFrom(args), check };
    const report = encryptAndMark(options, args.list("plain") ?? []);
    reportEncryption(report, args, ["encrypted", check ? "found" : "would encrypt"], check ? "plain value" : "value");
    return check && report.changed ? 1 : 0;
  },
};
