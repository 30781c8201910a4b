// The Parameter Store of AWS Systems Manager.
import { AWS_PROGRAM, askAws } from "./aws";
import { inBatches, NO_SECRET, type Store, StoreFailure, type StoreRunner } from "./store";

const BATCH_SIZE = 10;

/** As in vals, the path counts from the top whether or not it starts with a slash. */
export const awsssm: Store = {
  ...AWS_PROGRAM,
  form: "ref+awsssm://path",
  address: /^\/?(?<name>\w[\w.-]*(?:\/[\w.-]+)*)$/,

  *fetch(names, run) {
    const values = read(
      names.map((name) => `/${name}`),
      run,
    );
    // A parameter outside any hierarchy may have been made without the slash.
    const bare = read(
      names.filter((name) => !values.has(name) && !name.includes("/")),
      run,
    );
    for (const name of names) yield [name, values.get(name) ?? bare.get(name) ?? NO_SECRET];
  },
};

function read(names: string[], run: StoreRunner): Map<string, string> {
  const values = new Map<string, string>();
  for (const group of inBatches(names, BATCH_SIZE)) {
    const args = ["ssm", "get-parameters", "--with-decryption", "--names", ...group];
    const answer = askAws<{ Parameters?: { Name: string; Value: string }[] }>(run, args);
    if (answer instanceof StoreFailure) throw answer;
    for (const { Name, Value } of answer.Parameters ?? []) values.set(Name.replace(/^\//, ""), Value);
  }
  return values;
}
