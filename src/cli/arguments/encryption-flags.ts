import type { DecryptOptions, SecretFileOptions } from "../../toolkit/encrypt/options";
import { JSON_FLAG } from "../command";
import type { Arguments, Flags } from "./arguments";
import { optionsFrom } from "./resolver-flags";

export const SECRET_FILE_FLAGS: Flags = {
  file: { short: "f", value: "FILE", help: "this file, not the winning one" },
  workspace: { help: "every .env file of the workspace" },
  dryRun: { help: "say what would change, and write nothing" },
  ...JSON_FLAG,
};

export const KEY_SELECTION_FLAGS: Flags = {
  only: { value: "KEYS", help: "only these keys; * stands for any text" },
  except: { value: "KEYS", help: "leave these keys as they are" },
};

export function secretFileOptionsFrom(args: Arguments): SecretFileOptions {
  args.oneOf("file", "workspace");
  return {
    ...optionsFrom(args),
    file: args.path("file"),
    workspace: args.isOn("workspace"),
    dryRun: args.isOn("dryRun"),
  };
}

export function keySelectionFrom(args: Arguments): Pick<DecryptOptions, "only" | "except"> {
  return { only: args.list("only"), except: args.list("except") };
}
