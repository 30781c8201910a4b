// Which files of a directory are examples. A load under the option `scoped` needs this much of them.
import path from "node:path";
import type { Disk } from "../disk";

/** The words that mark an example, the preferred one first. */
export const EXAMPLE_WORDS = ["example", "sample", "template", "dist"];

/** Made at their first use, as most loads have none. */
let nameForms: RegExp[] | undefined;

/** The parts of an example's name: its `word`, such as "sample", and its `middle`, such as a mode. */
export function exampleNameParts(name: string): Record<string, string | undefined> | undefined {
  const word = `(?<word>${EXAMPLE_WORDS.join("|")})`;
  nameForms ??= [
    // .env.example, env-sample, .env.production.template
    `\\.?env(?:[._-](?<middle>[\\w.-]+))?[._-]${word}`,
    // example.env
    `\\.?${word}[._-]env`,
    // .env.example.local. Only these endings count, as others are file types: env.example.ts, .env.example.bak.
    `\\.?env[._-]${word}[._-](?<middle>local|(?:dev|development|test|staging|prod|production)(?:\\.local)?)`,
  ].map((form) => new RegExp(`^${form}$`));
  return nameForms.find((form) => form.test(name))?.exec(name)?.groups;
}

/** The paths of a directory's examples, of every mode, by name. */
export function exampleFilesIn(directory: string, disk: Disk): string[] {
  // A directory that cannot be listed may still let a file be opened by name.
  return (disk.namesIn(directory) ?? [".env.example", "env.example"])
    .filter((name) => name.includes("env") && exampleNameParts(name))
    .map((name) => path.join(directory, name))
    .filter((file) => disk.hasFile(file));
}
