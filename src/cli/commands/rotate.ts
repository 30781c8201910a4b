import { rotate } from "../../toolkit/encrypt/rotate";
import { SECRET_FILE_FLAGS, secretFileOptionsFrom } from "../arguments/encryption-flags";
import type { Command } from "../command";
import { reportEncryption } from "../output/encryption-report";

export const command: Command = {
  summary: "encrypt a file again, under a new pair of keys",
  usage: "[--file FILE | --workspace]",
  operands: [0, 0],
  flags: { prune: { help: "only remove the keys that rotations retired" }, ...SECRET_FILE_FLAGS },
  examples: ["envtree rotate --file .env.production", "envtree rotate --workspace --prune"],

  run(args) {
    const prune = args.isOn("prune");
    const report = rotate({ ...secretFileOptionsFrom(args), prune });
    return prune
      ? reportEncryption(report, args, ["removed retired keys from", "would remove retired keys from"], "variable")
      : reportEncryption(report, args, ["rotated", "would rotate"]);
  },
};
