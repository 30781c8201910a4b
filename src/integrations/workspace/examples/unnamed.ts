// Files that serve as a directory's example, though their names do not say so. Only git or a README shows that they do,
// and a deployed program has neither, so a load and `typedEnv` never use them.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import { exampleFilesIn } from "../../../core/resolve/scope/example-files";
import { repositoryOf } from "../git/git";
import { isCommitted } from "../git/tracked-files";
import { oncePerDisk } from "../once-per-disk";
import { parseExampleName } from "./names";

/** A `template` is copied to make the real file. A `committed` file is loaded as it is. A `generator` fills in its own. */
export type ExampleRole = "template" | "committed" | "generator";

export interface UnnamedExample {
  file: string;
  role: ExampleRole;
  /** The name of the file that takes its keys. */
  realName: string;
  /** The only mode that it applies in. */
  mode?: string;
}

/** A file that a load reads in a usual mode, or one for CI, holds real values and is no template. */
const IN_USE =
  /^\.env(?:\.(?:development|test|staging|prod|production|ci))?(?:\.local)?$|^\.env\.(?:keys|vault|defaults)$/;
const FOR_DEVELOPMENT = /[._-]dev(?:el|elop)?$/;
const DECLARES_A_KEY = /^(?:# ?|export )?[A-Za-z_][\w.-]*=/m;

export const unnamedExamplesIn = oncePerDisk((directory, disk): UnnamedExample[] => {
  const hasNamed = exampleFilesIn(directory, disk).length > 0;
  const template = templateIn(directory, disk, hasNamed);
  const committed = hasNamed ? [] : committedIn(directory, disk).filter(({ file }) => file !== template?.file);
  return template ? [...committed, template] : committed;
});

/** A committed `.env`, and the committed files of single modes beside it. */
function committedIn(directory: string, disk: Disk): UnnamedExample[] {
  const general = path.join(directory, ".env");
  // A .env of comments alone says nothing about the keys.
  if (!isRegularFile(general, disk) || !DECLARES_A_KEY.test(disk.text(general) ?? "")) return [];
  if (!isCommitted(general, disk)) return [];
  return (disk.namesIn(directory) ?? [])
    .filter((name) => /^\.env(?:\.(?!keys$|vault$|local$)[a-z]+)?$/.test(name))
    .map((name) => path.join(directory, name))
    .filter((file) => isRegularFile(file, disk) && isCommitted(file, disk))
    .map((file) => ({
      file,
      role: "committed",
      realName: path.basename(file),
      mode: path.extname(file).slice(1) || undefined,
    }));
}

/** Beside an example, which is then often for Docker, a template counts only if it is named for development. */
function templateIn(directory: string, disk: Disk, hasNamed: boolean): UnnamedExample | undefined {
  const copies = documentedCopies(directory, disk).filter(({ from, to }) => {
    const name = path.basename(from);
    if (!/^\.env(?:\.local)?$/.test(path.basename(to)) || IN_USE.test(name) || parseExampleName(name)) return false;
    // A file that git does not track is someone's own, such as a backup.
    return isRegularFile(from, disk) && (!repositoryOf(directory, disk) || isCommitted(from, disk));
  });
  const copy = copies.find(({ from }) => FOR_DEVELOPMENT.test(from)) ?? (hasNamed ? undefined : copies[0]);
  const mode = hasNamed ? "development" : undefined;
  return copy && { file: copy.from, role: "template", realName: path.basename(copy.to), mode };
}

/** Whether a file is a committed .env that stands in for an example. It is loaded, so a line added to it takes effect. */
export function isCommittedContract(file: string, disk: Disk): boolean {
  return unnamedExamplesIn(path.dirname(file), disk).some((one) => one.file === file && one.role === "committed");
}

const isRegularFile = (file: string, disk: Disk): boolean => Boolean(disk.find(file)?.entry?.isFile());

const GUIDE = /^(?:readme|contributing|develop(?:ment|ing)|install(?:ation)?|setup)(?:\.(?:md|rst|txt))?$/i;
/** `cp` with two paths, at the start of a line, of inline code or of a later command. */
const CP_COMMAND =
  /(?:^[ \t]*(?:[$>*-] |\d+\. )?|`|&& *|; *|\|\| *)cp(?: +-[\w-]+)* +([\w./-]+) +([\w./-]+)(?= *(?:$|[`&;|#]))/g;
/** To miss a template costs little, and to copy the wrong file may point a laptop at production. */
const WARNS_AGAINST = /\b(?:never|avoid|forbidden)\b|(?:\bnot|n['’]t)\b\W*(?:\w+\W+)?cp /i;

export interface CopyCommand {
  from: string;
  to: string;
}

/** The `cp` commands of a guide or a script. Sentences are not read, as they may say the opposite. */
export function copiesIn(text: string, directory: string): CopyCommand[] {
  return text
    .split(/\r?\n/)
    .filter((line) => line.includes("cp ") && !WARNS_AGAINST.test(line))
    .flatMap((line) => [...line.matchAll(CP_COMMAND)])
    .map(([, from = "", to = ""]) => ({ from: path.join(directory, from), to: path.join(directory, to) }));
}

const copiesInGuidesOf = oncePerDisk((directory, disk): CopyCommand[] =>
  (disk.namesIn(directory) ?? [])
    .filter((name) => GUIDE.test(name))
    .flatMap((name) => copiesIn(disk.text(path.join(directory, name)) ?? "", directory)),
);

/** The copies within a directory that its README or the like asks for, or that of the repository. */
export function documentedCopies(directory: string, disk: Disk): CopyCommand[] {
  return [...new Set([directory, repositoryOf(directory, disk) ?? directory])]
    .flatMap((one) => copiesInGuidesOf(one, disk))
    .filter(({ from, to }) => path.dirname(from) === directory && path.dirname(to) === directory);
}
