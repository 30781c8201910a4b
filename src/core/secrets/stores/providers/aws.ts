// What the two stores of AWS share.
import { failureOf, jsonOf, NO_SECRET, StoreFailure, type StoreRunner } from "./store";

export const AWS_PROGRAM = { program: "aws", settings: /^AWS_/ };

export const DENIED = new StoreFailure(
  "permission is denied. Check that your AWS profile may read and decrypt the secret.",
);

/** Versions before 1.31 and 2.14 lack the batches of Secrets Manager. */
export const UNKNOWN_COMMAND = new StoreFailure("its program is too old. Upgrade the AWS CLI.");

const FAILURES: [RegExp, StoreFailure][] = [
  [/ResourceNotFound|marked (?:for )?delet/, NO_SECRET],
  [/AccessDenied|DecryptionFailure/, DENIED],
  [/invalid choice/i, UNKNOWN_COMMAND],
  [
    /specify a region/,
    new StoreFailure("no region is set. Set AWS_DEFAULT_REGION in your shell, or run `aws configure`."),
  ],
  [
    /config profile .* could not be found/,
    new StoreFailure("the profile does not exist. Check AWS_PROFILE in your shell."),
  ],
  [
    /Could not connect|timeout on endpoint/,
    new StoreFailure("AWS cannot be reached. Check your network and your region."),
  ],
  [
    /credentials|token|SSO|UnrecognizedClient|Signature/i,
    new StoreFailure(
      "you are not logged in. Run `aws sso login` or `aws configure`, or set AWS_PROFILE in your shell.",
    ),
  ],
];

/** The program would otherwise follow the user's preferences for a person at a terminal. */
const NON_INTERACTIVE = {
  AWS_PAGER: "",
  AWS_CLI_AUTO_PROMPT: "off",
  AWS_CLI_OUTPUT_ENCODING: "UTF-8",
  PYTHONUTF8: "1",
};

export function askAws<Shape>(run: StoreRunner, args: string[]): Shape | StoreFailure {
  const output = run([...args, "--output", "json"], NON_INTERACTIVE);
  return output.status === 0 ? jsonOf<Shape>(output) : failureOf(output, FAILURES, `aws ${args[0]} ${args[1]}`);
}
