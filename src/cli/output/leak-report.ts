import path from "node:path";
import { abridged } from "../../core/support/abridge";
import { groupBy } from "../../core/support/groups";
import { printable } from "../../core/support/printable";
import { isEnvFileName } from "../../integrations/workspace/env-files";
import type { Leak, LeakReport } from "../../toolkit/leaks/find-leaks";
import type { LeakEncoding } from "../../toolkit/leaks/matching/encodings";
import { type Annotation, githubAnnotations } from "./annotations";
import { baselineAnnotations, baselineLines } from "./baseline-report";
import { paint } from "./layout";
import { counted, shortPath, shortPlace } from "./stdout";

const SPELLED: Record<LeakEncoding, string> = {
  plain: "as plain text",
  json: "JSON-escaped",
  url: "URL-encoded",
  html: "HTML-escaped",
  hex: "in hex",
  base64: "in base64",
  base64url: "in base64url",
};

/** A first report should fit on a screen or two. */
const MOST_FINDINGS = 15;
const MOST_NAMES = 3;
const MOST_SKIPPED = 10;

/** `keys` are those that the file sets alike. */
function describe({ code, file, key, encoding, wasEncrypted }: Leak, keys = [key]): string {
  if (code === "LEAKED_SECRET") return `holds ${key}, ${SPELLED[encoding]}.`;
  const sets = `sets ${abridged(keys, MOST_NAMES)}, as plain text`;
  if (wasEncrypted) return `${sets}, where the last commit has encrypted text. Run envtree encrypt, or add # @plain.`;
  const name = path.basename(file);
  return `${sets}. Keep this file out of git${isEnvFileName(name) ? ", or encrypt it" : ""}.`;
}

/** Each secret is told once, at the .env file that sets it if there is one. Those of one such file share a line. */
function findingsOf(leaks: Leak[]): string[][] {
  const inOrder = leaks.toSorted(
    (one, other) => Number(other.code === "SECRET_FILE") - Number(one.code === "SECRET_FILE"),
  );
  const secrets = groupBy(inOrder, ({ key }) => key).values();
  const together = groupBy(secrets, ([first]) =>
    first.code === "SECRET_FILE" ? `${first.wasEncrypted} ${first.file}` : first,
  );
  return [...together.values()].map((group) => {
    const [[first]] = group;
    const keys = group.map(([{ key }]) => key);
    const elsewhere = group.filter((places) => places.length > 1);
    return [
      `${paint("bold", shortPlace(first))} ${printable(describe(first, keys))}`,
      ...elsewhere.slice(0, MOST_NAMES).map(otherPlaces),
      ...(elsewhere.length > MOST_NAMES
        ? [`  ${elsewhere.length - MOST_NAMES} more of them are in other places too.`]
        : []),
    ];
  });
}

function otherPlaces(places: [Leak, ...Leak[]]): string {
  const [{ key }, ...others] = places;
  const named = abridged(
    others.map((leak) => shortPlace(leak)),
    MOST_NAMES,
  );
  return `  ${printable(key)} is in ${places.length} places. The others: ${named}`;
}

function unreadFiles({ unreadable }: LeakReport): string[][] {
  return [...groupBy(unreadable, ({ message }) => message).values()].map(([{ file, message }, ...others]) => [
    `${paint("bold", shortPath(file))}: ${printable(message)}`,
    ...(others.length
      ? [
          `  Likewise: ${abridged(
            others.map((other) => shortPath(other.file)),
            MOST_NAMES,
          )}`,
        ]
      : []),
  ]);
}

function notesOf({ skipped, undecrypted, unfetched, searched }: LeakReport): string[] {
  const encryptedFiles = abridged(
    undecrypted.map((file) => shortPath(file)),
    MOST_NAMES,
  );
  return [
    ...(skipped.length ? [`Too short or too common to look for: ${abridged(skipped, MOST_SKIPPED)}`] : []),
    ...(encryptedFiles
      ? [`The encrypted values of ${encryptedFiles} were not looked for, as they cannot be decrypted here.`]
      : []),
    ...(unfetched ? [`In a secret store, and looked for only with --fetch: ${abridged(unfetched, MOST_SKIPPED)}`] : []),
    ...(searched.keys ? [] : ["No secret is known here, in the .env files or in the shell, so none was looked for."]),
  ];
}

export function leaksAsText(report: LeakReport): string[] {
  const { ok, leaks, unreadable, searched, baseline } = report;
  const leaked = new Set(leaks.map(({ key }) => key)).size;
  const counts = [
    leaked && counted(leaked, "leak") + (leaks.length > leaked ? ` in ${leaks.length} places` : ""),
    unreadable.length && `${counted(unreadable.length, "file")} not read`,
  ];
  const verdict = ok ? paint("green", "✔ no leaks") : paint("red", `✘ ${counts.filter(Boolean).join(", ")}`);
  const findings = [...findingsOf(leaks), ...unreadFiles(report)];
  const shown = findings.slice(0, MOST_FINDINGS).flat();
  const left = findings.length - MOST_FINDINGS;
  const isAbridged = left > 0 || shown.some((line) => /\d more\b/.test(line));
  return [
    ...shown,
    ...(isAbridged ? [`${left > 0 ? `${left} more are not shown. ` : ""}--json lists every place.`] : []),
    ...notesOf(report).map((note) => paint("dim", printable(note))),
    ...baselineLines(baseline),
    `${verdict} (looked for ${counted(searched.keys, "secret")} in ${counted(searched.files, "file")})`,
  ];
}

export function leaksAsAnnotations(report: LeakReport): string[] {
  return githubAnnotations([
    ...report.leaks.map((leak): Annotation => ({ ...leak, severity: "error", message: describe(leak) })),
    ...report.unreadable.map((failure): Annotation => ({ ...failure, severity: "error", code: "FILE_UNREADABLE" })),
    ...notesOf(report).map((message): Annotation => ({ severity: "notice", code: "NOT_SEARCHED", message })),
    ...baselineAnnotations(report.baseline),
  ]);
}
