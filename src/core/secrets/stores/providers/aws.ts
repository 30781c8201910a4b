// What the two stores of AWS share.
import { failureOf, jsonOf, NO_SECRET, StoreFailure, type StoreRunner } from "./store";

export const AWS_PROGRAM = { program: "aws", settings: /^AWS_/ };

export const DENIED = new StoreFailure(
  "permission is denied. Check that your AWS profile may read and decrypt the secret.",
);

/** Versions before 1.31 and 2.14 lack the batches of Secrets Manager. */
export const UNKNOWN_COMMAND = new StoreFailure("its program is too old. Upgrade the AWS CLI.");

const FAILURES: [RegExp, StoreFailure][] = [
  [/ResourceNotFound|ParameterNotFound|marked (?:for )?delet/, NO_SECRET],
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

/** The start of an ARN, as a pattern. The region becomes part of a host's name, so it must have a region's shape. */
export const arnStart = (service: string): string => String.raw`arn:aws[\w-]*:${service}:[a-z]+(?:-[a-z]+)+-\d+:\d+:`;

/** Undefined for a plain name, which is looked up in the user's own region. */
export const regionOf = (name = ""): string | undefined => name.split(":")[3];

/** Runs `command` on names of one region. The program does not look at an ARN, and would ask the user's own region. */
export function askAws<Shape>(run: StoreRunner, command: string[], names: string[]): Shape | StoreFailure {
  const region = regionOf(names[0]);
  const args = [...command, ...names, ...(region ? ["--region", region] : []), "--output", "json"];
  const output = run(args, NON_INTERACTIVE);
  return output.status === 0 ? jsonOf<Shape>(output) : failureOf(output, FAILURES, `aws ${args[0]} ${args[1]}`);
}

/** For one name. It throws unless the failure concerns that name alone. */
export function askForOne<Shape>(run: StoreRunner, command: string[], name: string): Shape | StoreFailure {
  const answer = askAws<Shape>(run, command, [name]);
  if (answer instanceof StoreFailure && answer !== NO_SECRET && answer !== DENIED) throw answer;
  return answer;
}
