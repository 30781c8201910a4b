// AWS Secrets Manager.
import { groupBy } from "../../../support/groups";
import { AWS_PROGRAM, arnStart, askAws, askForOne, DENIED, regionOf, UNKNOWN_COMMAND } from "./aws";
import { inBatches, NO_SECRET, type Store, StoreFailure, type StoreRunner } from "./store";

interface AwsSecret {
  Name: string;
  ARN: string;
  SecretString?: string;
  SecretBinary?: string;
}

interface Batch {
  SecretValues?: AwsSecret[];
  Errors?: { SecretId: string; ErrorCode: string }[];
}

const BATCH_SIZE = 20;

export const awssecrets: Store = {
  ...AWS_PROGRAM,
  form: '"ref+awssecrets://name" or "ref+awssecrets://name#/json-key"',
  address: new RegExp(
    String.raw`^(?<name>(?:${arnStart("secretsmanager")}secret:)?[\w/][\w/+=.@!-]*)(?:#(?<field>(?:/[^/]+)+))?$`,
  ),

  *fetch(names, run) {
    for (const inRegion of groupBy(names, regionOf).values()) {
      let mayBatch = inRegion.length > 1;
      for (const group of inBatches(inRegion, BATCH_SIZE)) {
        const batch: Batch | undefined = mayBatch ? readBatch(group, run) : undefined;
        mayBatch = batch !== undefined;
        for (const name of group) yield [name, batch ? pick(name, batch, run) : readOne(name, run)];
      }
    }
  },
};

/** Undefined where asking one by one may still work. Batches need a permission of their own, which many roles lack. */
function readBatch(names: string[], run: StoreRunner): Batch | undefined {
  const answer = askAws<Batch>(run, ["secretsmanager", "batch-get-secret-value", "--secret-id-list"], names);
  if (!(answer instanceof StoreFailure)) return answer;
  if (answer === DENIED || answer === UNKNOWN_COMMAND || answer === NO_SECRET) return undefined;
  throw answer;
}

function pick(name: string, { SecretValues = [], Errors = [] }: Batch, run: StoreRunner): string | StoreFailure {
  // An ARN may be given without the six characters that AWS puts at its end.
  const found = SecretValues.find(({ Name, ARN }) => [Name, ARN, ARN.replace(/-\w{6}$/, "")].includes(name));
  if (found) return textOf(found);
  const code = Errors.find(({ SecretId }) => SecretId === name)?.ErrorCode;
  return !code || code === "ResourceNotFoundException" ? NO_SECRET : readOne(name, run);
}

function readOne(name: string, run: StoreRunner): string | StoreFailure {
  const answer = askForOne<AwsSecret>(run, ["secretsmanager", "get-secret-value", "--secret-id"], name);
  return answer instanceof StoreFailure ? answer : textOf(answer);
}

function textOf({ SecretString, SecretBinary = "" }: AwsSecret): string {
  return SecretString ?? Buffer.from(SecretBinary, "base64").toString();
}
