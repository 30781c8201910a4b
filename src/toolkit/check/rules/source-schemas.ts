// Values that a schema or a guard in the package's own source would refuse. The source is read, and never run.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import type { Evaluation } from "../../../core/resolve/evaluate";
import { groupBy } from "../../../core/support/groups";
import { memoized } from "../../../core/support/memo";
import { slashedPath } from "../../../core/support/paths";
import { nearestPackage } from "../../../integrations/workspace/package";
import { decryptionProblem, effectiveValue, placeOfValue } from "../../contract/validate";
import type { Read } from "../../scan/flow/read-log";
import { needOf, type Source, usageOf } from "../../scan/package-reads";
import { hostedProgramAround } from "../../scan/source/hosts";
import { isSystemKey } from "../../scan/system-keys";
import { type CheckedPackage, isUnfetched } from "../checked-package";
import { type Finding, listKeys, rule } from "../rule";
import { isFreshClone } from "./fresh-clone";

interface SchemaRead extends Read {
  /** The key need not be in this environment. See `mayNotRun`. */
  mayBeAbsent?: boolean;
}

interface Refusal {
  read: Read;
  origin: ReturnType<typeof placeOfValue>;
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
    const groups = groupBy(refusals.values(), ({ state, read, origin }) =>
      state === "set" ? read.name : `${state} ${origin.place.file}`,
    );
    return [...groups.values()].flatMap((group) => findingOf(group, checked.run.cwd));
  },
});

/** The blanks for which the source throws, as with `if (!process.env.KEY) throw`. */
export function blanksThatThrow(checked: CheckedPackage): Finding[] {
  const { evaluation, violations, run } = checked;
  const blanks = blankKeysOf(evaluation).filter((key) => !violations.some((found) => found.key === key));
  if (!blanks.length) return [];
  const usages = usageOf(runningSourcesOf(checked));
  return blanks.flatMap((key) => {
    const usage = usages.get(key);
    const reads = usage && needOf(usage).rejectsBlank ? usage.reads.filter(({ rejectsBlank }) => rejectsBlank) : [];
    const read = reads.find(({ source }) => !mayNotRun(source, run.disk)) ?? reads[0];
    if (!read) return [];
    const { subject, place } = placeOfValue(evaluation, key);
    const message = `${subject} is empty, and ${slashedPath(run.cwd, read.file)}:${read.line} then throws. Give it a value.`;
    return { ...place, message, severity: mayNotRun(read.source, run.disk) ? "warning" : "error" };
  });
}

function blankKeysOf({ strongest }: Evaluation): string[] {
  return [...strongest.values()].flatMap(({ key, value }) => (value === "" ? key : []));
}

/** The package's running code, as far as it has a schema or reads a key that is blank. */
const runningSourcesOf = memoized(({ needs, evaluation, run: { reads, disk } }: CheckedPackage): Source[] => {
  const { directory, hasOwnExample } = needs;
  // A library runs in the environment of the package that loads it, and is checked there.
  if (!hasOwnExample && reads.graph.dependentsOf(directory).length) return [];
  const home = nearestPackage(directory, disk)?.directory;
  return (
    reads
      .sourcesAbout(blankKeysOf(evaluation), directory)
      .filter(({ role, isTooling, reads }) => role === "code" && !isTooling && reads.some(isDemanding))
      // A folder with a package.json of its own is another program, even where the workspace does not list it.
      .filter(({ file, dependency }) => dependency ?? nearestPackage(path.dirname(file), disk)?.directory === home)
  );
});

const isDemanding = ({ checks, rejectsBlank }: Read): unknown => checks ?? rejectsBlank;

/** The package may never load a dependency's file, and a host gives its program values of its own. */
function mayNotRun({ file, dependency }: Source, disk: Disk): boolean {
  return Boolean(dependency ?? hostedProgramAround(path.dirname(file), disk));
}

function schemaReadsOf(checked: CheckedPackage): SchemaRead[] {
  return runningSourcesOf(checked).flatMap((source) => {
    const mayBeAbsent = mayNotRun(source, checked.run.disk);
    return source.reads.flatMap((read) => (read.checks ? { ...read, mayBeAbsent } : []));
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
  const origin = placeOfValue(evaluation, name);
  if (!value && blankIsUnset) return required ? { read, origin, state: "blank" } : undefined;
  const failed = checks.find(({ accepts }) => !accepts(value));
  return failed && { read, origin, state: value ? "set" : "blank", expected: failed.expected };
}

function findingOf(refusals: Refusal[], cwd: string): Finding[] {
  const [first, second] = refusals;
  if (!first) return [];
  const { read, origin, state, expected } = first;
  const hasOtherSchemas = refusals.some((one) => one.read.file !== read.file);
  const schema = `the schema at ${slashedPath(cwd, read.file)}:${read.line}${hasOtherSchemas ? " or another" : ""}`;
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
