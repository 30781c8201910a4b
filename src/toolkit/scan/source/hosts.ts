// What the tools around a source file hand to its code, and what a host's configuration says of its bindings.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { defaultWalk } from "../../../core/resolve/walk";
import { remember } from "../../../core/support/memo";
import { TOOLS } from "../../../integrations/tools/all-tools";
import type { SourceLine } from "../../../integrations/tools/schema-library";
import type { Bindings, SourceReads } from "../../../integrations/tools/source-reads";
import { toolFileKindOf } from "../../../integrations/workspace/env-files";
import { oncePerDisk } from "../../../integrations/workspace/once-per-disk";
import { nearestPackage } from "../../../integrations/workspace/package";
import { ContractCache, contractIn } from "../../contract/contract";
import { SOURCE_READS, valueOfApi } from "../flow/known-libraries";
import type { Read } from "../flow/read-log";
import type { AbstractValue } from "../flow/values";

const ARGUMENT_NAMES = new Set(SOURCE_READS.flatMap(({ argument }) => argument?.name ?? []));
const HOSTS = TOOLS.filter(({ source }) => source?.bindings);
const COMMENT_LINE = /^\s*(?:#|\/\/|\/?\*)/;

/** A directory whose source a host runs with bindings. */
export interface HostedProgram {
  source: SourceReads;
  /** The examples of its file of secrets. */
  examples: string[];
  /** Where a new secret is to be declared, if the program keeps its secrets in such a file. */
  exampleToWrite: string | undefined;
  /** What the configuration or those examples declare. */
  variables: Map<string, SourceLine>;
  /** The bindings that are no text, such as a database. */
  resources: Set<string>;
}

export const hostedProgramAt = oncePerDisk((directory, disk): HostedProgram | undefined => {
  const names = disk.namesIn(directory) ?? [];
  for (const { source, secretFile } of HOSTS) {
    if (!source?.bindings || !secretFile) continue;
    const { configFiles } = source.bindings;
    const inside = (name: string): string => path.join(directory, name);
    const configs = names.filter((name) => configFiles.test(name)).map(inside);
    const secrets = names.filter((name) => name.startsWith(secretFile) && toolFileKindOf(name));
    if (!configs.length && !secrets.length) continue;
    const examples = secrets.filter((name) => toolFileKindOf(name) === "example").map(inside);
    const exampleToWrite = secrets.length ? (examples[0] ?? inside(`${secretFile}.example`)) : undefined;
    const { variables, resources } = configured(configs, source.bindings, disk);
    for (const file of examples)
      for (const { key, line } of contractIn(disk.envFile(file, "utf8"), new ContractCache()).fields.values())
        remember(variables, key, () => ({ file, line }));
    return { source, examples, exampleToWrite, variables, resources };
  }
  return undefined;
});

function configured(files: string[], bindings: Bindings, disk: Disk): Pick<HostedProgram, "variables" | "resources"> {
  const [variables, resources] = [new Map<string, SourceLine>(), new Set<string>()];
  for (const file of files) {
    for (const [index, content] of (disk.text(file) ?? "").split(/\r\n?|\n/).entries()) {
      if (COMMENT_LINE.test(content)) continue;
      const found = bindings.namesIn(content);
      for (const name of found.variables) remember(variables, name, () => ({ file, line: index + 1 }));
      for (const name of found.resources) resources.add(name);
    }
  }
  return { variables, resources };
}

/** Only the files of the same package count: a library beside a program's configuration is not that program. */
export const hostedProgramAround = oncePerDisk((directory, disk): HostedProgram | undefined => {
  const { directories } = defaultWalk(directory, disk);
  const end = directories.indexOf(nearestPackage(directory, disk)?.directory ?? "");
  return (end < 0 ? directories : directories.slice(0, end + 1)).map((one) => hostedProgramAt(one, disk)).find(Boolean);
});

const argumentsAround = oncePerDisk((directory, disk): Map<string, AbstractValue> => {
  const installed = (nearestPackage(directory, disk)?.tools ?? []).map(({ source }) => source);
  // A host's command line is often installed only to deploy, so its configuration decides.
  const sources = [hostedProgramAround(directory, disk)?.source, ...installed.filter((source) => !source?.bindings)];
  return new Map(
    sources.flatMap((source) => (source?.argument ? [[source.argument.name, valueOfApi(source.argument.is)]] : [])),
  );
});

/** What a tool hands to the code of a file under this name. */
export function argumentNamed(name: string, file: string, disk: Disk): AbstractValue | undefined {
  return ARGUMENT_NAMES.has(name) ? argumentsAround(path.dirname(file), disk).get(name) : undefined;
}

export function namesAnArgument(text: string, file: string, disk: Disk): boolean {
  return [...ARGUMENT_NAMES].some((name) => text.includes(name) && argumentNamed(name, file, disk));
}

/** Leaves out the bindings that are no variables, and marks the variables that the program's own files declare. */
export function withBindingsApplied(reads: Read[], file: string, disk: Disk): Read[] {
  const program = reads.length ? hostedProgramAround(path.dirname(file), disk) : undefined;
  if (!program) return reads;
  return reads
    .filter(({ name, isBinding }) => !(isBinding && program.resources.has(name)))
    .map((read) => ({ ...read, declaredAt: program.variables.get(read.name) }));
}
