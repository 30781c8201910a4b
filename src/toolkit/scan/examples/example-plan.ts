// Decides which example each undeclared key goes into, and whether it is written commented out.

import fs from "node:fs";
import path from "node:path";
import { EnvText } from "../../../core/edit/env-text";
import { compareText } from "../../../core/edit/operations/key-order";
import type { TextChange } from "../../../core/safe-writes/change";
import { editTexts } from "../../../core/safe-writes/files";
import { SHARED_MODE } from "../../../core/safe-writes/replace";
import { type ChangeSummary, summarize } from "../../../core/safe-writes/summary";
import { remember } from "../../../core/support/memo";
import { isWithin } from "../../../core/support/paths";
import { toolFileKindOf } from "../../../integrations/workspace/env-files";
import { EXAMPLE_NAME } from "../../../integrations/workspace/examples/names";
import { isCommittedContract } from "../../../integrations/workspace/examples/unnamed";
import type { Package } from "../../../integrations/workspace/package";
import type { Field } from "../../contract/contract";
import { type Declarations, hostsOf } from "../declarations";
import type { KeyUsage, PackageReads } from "../package-reads";
import type { ScannedVariable } from "../scan-types";
import { hostedProgramAround } from "../source/hosts";
import { differences, type ExampleKey, updateExample } from "./example-update";
import { keysOfFirstExample, SCOPED_HEADER } from "./scoped-example";

/** A key that a package reads, with all that is known of it. */
export interface ScannedKey {
  target: Package;
  usage: KeyUsage;
  field: Field | undefined;
  /** Only a dependency's example declares it, which is enough while the package is under no example. */
  isDeclaredByDependency: boolean;
  variable: ScannedVariable;
}

/** Changes all of the examples, or none. */
export function writeExamples(
  rows: ScannedKey[],
  scanned: Package[],
  declarations: Declarations,
  reads: PackageReads,
  options: { encoding: string; dryRun?: boolean },
): ChangeSummary[] {
  const optionalSomewhere = new Set(rows.flatMap(({ variable }) => (variable.required === true ? [] : variable.name)));
  const plan = new Map<string, Map<string, ExampleKey>>();
  const firstNames = new Map<string, string>();

  const applications = scanned.filter(({ directory }) => !reads.graph.dependentsOf(directory).length);
  const readByApplications = new Set(
    rows
      .filter(({ target }) => applications.includes(target))
      .flatMap(({ variable, usage }) =>
        [...usage.sources].map(({ dependency }) => `${variable.name}:${dependency?.directory}`),
      ),
  );

  const add = ({ usage, variable }: ScannedKey, wanted: string | undefined): void => {
    const { name, description, default: sample } = variable;
    if (!wanted) return;
    // Several packages may link to one example.
    const file = remember(firstNames, fs.existsSync(wanted) ? fs.realpathSync(wanted) : wanted, () => wanted);
    // An example above what was scanned also serves packages that may have a default for the key.
    const isWithinScan = isWithin(scanned[0]?.directory ?? "", file);
    const isRequired = usage.documentation?.required === true || (isWithinScan && !optionalSomewhere.has(name));
    const isActive = isRequired && !isCommittedContract(wanted, declarations.disk);
    const key = {
      ...(isActive && { required: true as const }),
      ...usage.documentation,
      name,
      description,
      isActive,
      sample,
    };
    const keys = remember(plan, file, () => new Map());
    if (usage.documentation || !keys.has(name)) keys.set(name, key);
  };
  const newlyScoped = new Map<Package, string>();
  for (const target of scanned.filter(({ directory }) => !hostsOf(directory, reads).length)) {
    const inherited = keysOfFirstExample(target, declarations, reads);
    if (!inherited) continue;
    const file = path.join(target.directory, EXAMPLE_NAME);
    newlyScoped.set(target, file);
    plan.set(file, new Map(inherited.map((name) => [name, { name, description: "", isActive: false }])));
  }
  for (const row of rows) {
    const { target, usage, field, variable } = row;
    if (variable.status === "system" || (field && !usage.documentation?.description)) continue;
    const isReadByApplication = readByApplications.has(`${variable.name}:${target.directory}`);
    // A host's configuration is no example, and takes no description.
    const isInHostFile = field && usage.reads.some(({ declaredAt }) => declaredAt?.file === field.file);
    if (isInHostFile && !toolFileKindOf(path.basename(field.file))) continue;
    add(
      row,
      field?.file ??
        exampleOfBinding(row, declarations) ??
        newlyScoped.get(target) ??
        exampleFor(target.directory, isReadByApplication, declarations),
    );
  }
  // Another package's example may have declared some of its keys so far.
  for (const row of rows.filter(({ field }) => field)) {
    const file = newlyScoped.get(row.target);
    if (file && !plan.get(file)?.has(row.variable.name)) add(row, file);
  }
  // A package under a new example can no longer rely on its dependencies' examples, so the new one takes those keys too.
  const created = [...plan.keys()].filter((file) => !fs.existsSync(file));
  created.sort((one, other) => other.length - one.length);
  for (const row of rows.filter(({ isDeclaredByDependency }) => isDeclaredByDependency))
    add(
      row,
      created.find((file) => isWithin(path.dirname(file), row.target.directory)),
    );

  const changes = [...plan].map(([file, keys]): [string, TextChange] => {
    const sorted = [...keys.values()].sort((one, other) => compareText(one.name, other.name));
    const header = [...newlyScoped.values()].includes(file) ? SCOPED_HEADER : "";
    return [file, (text) => String(updateExample(new EnvText(text || header), sorted))];
  });
  return editTexts(new Map(changes), { ...options, create: true, newMode: SHARED_MODE }).map((edit) => {
    const [before, after] = [new EnvText(edit.before), new EnvText(edit.after)];
    return { ...summarize(edit, before, after), ...differences(before, after) };
  });
}

/** A host that has its own file of secrets reads no .env beside it. */
function exampleOfBinding({ usage: { reads }, target }: ScannedKey, { disk }: Declarations): string | undefined {
  if (!reads.some(({ isBinding }) => isBinding)) return undefined;
  const examples = new Set(
    reads.map(({ source }) => hostedProgramAround(path.dirname(source.file), disk)?.exampleToWrite),
  );
  // The example of a program below the package does not declare what the rest of the package reads.
  return [...examples].find((file) => file && (examples.size === 1 || path.dirname(file) === target.directory));
}

/**
 * The nearest example. A new one beside a package would make `sync` write a .env there, which hides the farther one.
 * What a library without an example passes on is left to the applications that load it, if they are scanned too.
 */
function exampleFor(directory: string, isReadByApplication: boolean, declarations: Declarations): string | undefined {
  const { nearest, home } = declarations.at(directory);
  if (nearest && path.dirname(nearest) === home) return nearest;
  return isReadByApplication ? undefined : (nearest ?? path.join(directory, EXAMPLE_NAME));
}
