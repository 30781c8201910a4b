// The Parameter Store of AWS Systems Manager.
import { AWS_PROGRAM, arnStart, askAws, askForOne, DENIED, regionOf } from "./aws";
import { inBatches, NO_SECRET, type Store, type StoreAnswer, StoreFailure, type StoreRunner } from "./store";

interface Parameter {
  Name: string;
  Value: string;
}

const BATCH_SIZE = 10;

/** As in vals, the path counts from the top whether or not it starts with a slash. */
export const awsssm: Store = {
  ...AWS_PROGRAM,
  form: "ref+awsssm://path",
  address: new RegExp(String.raw`^(?:/(?!arn:))?(?<name>(?:${arnStart("ssm")}parameter/)?\w[\w.-]*(?:/[\w.-]+)*)$`),

  *fetch(names, run) {
    for (const arn of names.filter(regionOf)) yield [arn, readByArn(arn, run)];
    const paths = names.filter((name) => !regionOf(name));
    const answers = new Map(readAll(paths, "/", run));
    // A parameter outside any hierarchy may have been made without the slash.
    const bare = paths.filter((name) => answers.get(name) === NO_SECRET && !name.includes("/"));
    yield* new Map([...answers, ...readAll(bare, "", run)]);
  },
};

function readAll(names: string[], prefix: string, run: StoreRunner): StoreAnswer[] {
  return [...inBatches(names, BATCH_SIZE)].flatMap((batch) => readBatch(batch, prefix, run));
}

function readBatch(names: string[], prefix: string, run: StoreRunner): StoreAnswer[] {
  const command = ["ssm", "get-parameters", "--with-decryption", "--names"];
  const answer = askAws<{ Parameters?: Parameter[] }>(
    run,
    command,
    names.map((name) => prefix + name),
  );
  // A batch is denied as a whole, so only asking one by one tells which parameter is at fault.
  if (answer === DENIED)
    return names.flatMap((name) => (names.length > 1 ? readBatch([name], prefix, run) : [[name, DENIED]]));
  if (answer instanceof StoreFailure) throw answer;
  const values = new Map(answer.Parameters?.map(({ Name, Value }) => [Name.replace(/^\//, ""), Value]));
  return names.map((name) => [name, values.get(name) ?? NO_SECRET]);
}

/** A parameter that another account shares has no other name. Each is asked for alone, in its own region. */
function readByArn(arn: string, run: StoreRunner): string | StoreFailure {
  const answer = askForOne<{ Parameter: Parameter }>(run, ["ssm", "get-parameter", "--with-decryption", "--name"], arn);
  return answer instanceof StoreFailure ? answer : answer.Parameter.Value;
}
