// Values that a schema in the package's own source would refuse. The schema is read, and never run.
import path from "node:path";
import { remember } from "../../../core/support/memo";
import { nearestPackage } from "../../../integrations/workspace/package";
import { decryptionProblem, effectiveValue, originOf } from "../../contract/validate";
import type { Read } from "../../scan/flow/read-log";
import { hostedProgramAround } from "../../scan/source/hosts";
import { isSystemKey } from "../../scan/system-keys";
import { type CheckedPackage, isUnfetched } from "../checked-package";
import { type Finding, listKeys, rule } from "../rule";
import { isFreshClone } from "./fresh-clone";

interface SchemaRead extends Read {
  /** The key need not be in this environment: the package may never load the file, or a host may give the value. */
  mayBeAbsent?: boolean;
}

interface Refusal {
  read: Read;
  origin: ReturnType<typeof originOf>;
  /** What the schema asks of a value that is set. */
  expected?: string;
  state: "unset" | "blank" | "set";
}

export const refusedBySchema = rule({
  code: "REFUSED_BY_SCHEMA",
  severity: "warning",
  dependsOn: "package",
  find(checked) {
    if (!checked.evaluation.loaded.length || isFreshClone(checked)) return [];
    const reported = new Set(checked.violations.map(({ key }) => key));
    const refusals = new Map<string, Refusal>();
    for (const read of schemaReadsOf(checked)) {
      const refusal = reported.has(read.name) || refusals.has(read.name) ? undefined : refusalOf(read, checked);
      if (refusal) refusals.set(read.name, refusal);
    }
    // A file that was just copied from its example lacks many values, and one finding will do for them all.
    const groups = new Map<string, Refusal[]>();
    for (const refusal of refusals.values()) {
      const { state, read, origin } = refusal;
      remember(groups, state === "set" ? read.name : `${state} ${origin.place.file}`, () => []).push(refusal);
    }
    return [...groups.values()].flatMap((group) => findingOf(group, checked.run.cwd));
  },
});

function schemaReadsOf({ needs: { directory, hasOwnExample }, run: { reads, disk } }: CheckedPackage): SchemaRead[] {
  // A library runs in the environment of the package that loads it, and is checked there.
  if (!hasOwnExample && reads.graph.dependentsOf(directory).length) return [];
  const home = nearestPackage(directory, disk)?.directory;
  return reads
    .sourcesAbout([], directory)
    .filter(({ role, isTooling }) => role === "code" && !isTooling)
    .flatMap((source) => {
      const known = source.reads.filter(({ checks }) => checks);
      if (!known.length) return [];
      const folder = path.dirname(source.file);
      // A folder with a package.json of its own is another program, even where the workspace does not list it.
      if (!source.dependency && nearestPackage(folder, disk)?.directory !== home) return [];
      const mayBeAbsent = Boolean(source.dependency ?? hostedProgramAround(folder, disk));
      return known.map((read) => ({ ...read, mayBeAbsent }));
    });
}

function refusalOf(read: SchemaRead, { evaluation }: CheckedPackage): Refusal | undefined {
  const { name, checks = [], required, blankIsUnset, mayBeAbsent } = read;
  // A ciphertext or a reference to a secret store is not the value that the schema will get.
  if (decryptionProblem(evaluation, name) || isUnfetched(evaluation, name)) return undefined;
  const value = effectiveValue(evaluation, name);
  if (value === undefined) {
    const origin = { subject: name, place: { key: name } };
    return required && !mayBeAbsent && !isSystemKey(name) ? { read, origin, state: "unset" } : undefined;
  }
  const origin = originOf(evaluation, name);
  if (!value && blankIsUnset) return required ? { read, origin, state: "blank" } : undefined;
  const failed = checks.find(({ accepts }) => !accepts(value));
  return failed && { read, origin, state: value ? "set" : "blank", expected: failed.expected };
}

function findingOf(refusals: Refusal[], cwd: string): Finding[] {
  const [first, second] = refusals;
  if (!first) return [];
  const { read, origin, state, expected } = first;
  const hasOtherSchemas = refusals.some((one) => one.read.file !== read.file);
  const schema = `the schema at ${path.relative(cwd, read.file)}:${read.line}${hasOtherSchemas ? " or another" : ""}`;
  const subject = second ? `${listKeys(refusals.map((one) => one.read.name))} are` : `${origin.subject} is`;
  const [pronoun, values] = second ? ["them", "values"] : ["it", "a value"];
  const orLeaveOut = refusals.every((one) => one.read.required) ? "" : ", or comment out what is optional";
  const messages = {
    set: `${origin.subject} must be ${expected} for ${schema}.`,
    blank: `${subject} blank, which ${schema} refuses. Give ${pronoun} ${values}${orLeaveOut}.`,
    unset: `${subject} not set, and ${schema} requires ${pronoun}.`,
  };
  return [{ ...origin.place, message: messages[state] }];
}
