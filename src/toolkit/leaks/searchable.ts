// Which texts of a secret value are worth looking for.
import { secrecyOf } from "../../core/secrets/classify";
import { withoutPublicBlocks } from "../../core/secrets/ordinary";
import { isRecord } from "../../core/support/values";
import { SHORTEST_MATCH } from "./matching/matcher";

const LONG_LINE = 16;
const PASSWORD_IN_URL = /:\/\/[^\s/:@]*:([^\s/]+)@/g;
/** As in `?password=…` and `;AccountKey=…`. A value that starts with a bracket or a `$` is a slot to fill. */
const PASSWORD_AS_PARAMETER =
  /[?&;] ?(?:password|pwd|(?:account|sharedaccess|api_?)key|token|secret)=(?![<{[$])([^\s&;]{8,})/gi;

/** What stands in ordinary code and logs, so that finding it would prove nothing. */
const COMMON = new RegExp(
  `^(?:${[
    "(?:my|super|top|test|dev|local)?[-_ ]?(?:password|passphrase|secret|token)(?:[-_ ]?key)?(?:1|123)?",
    "postgres(?:ql)?|localhost|development|production|undefined|disabled|required|username|database|minioadmin|us-east-1",
    "(?:0?1234567)8?9?0?|127\\.0\\.0\\.1|(.)\\1+",
    "<.*>|your[-_ ][a-z_ -]+|[a-z_ -]*(?:change|replace)[-_ ]?(?:me|this)[a-z_ -]*|placeholder",
    "[\\w+]+://(?:localhost|127\\.0\\.0\\.1)(?::\\d+)?(?:/[a-z_/-]*\\d?)?",
  ].join("|")})$`,
  "i",
);
/** Lines that every key of a kind has. */
const SHARED_LINE = /^-----[A-Z\d ]+-----$|^b3BlbnNzaC1rZXktdjEAAAAABG5vbmUAAAAEbm9uZQ|^Proc-Type:|^Version:/;

/** Those of an address or a connection string, as written and decoded. */
export function passwordsIn(value: string): string[] {
  return [...value.matchAll(PASSWORD_IN_URL), ...value.matchAll(PASSWORD_AS_PARAMETER)].flatMap(([, password = ""]) => [
    password,
    decoded(password),
  ]);
}

export function isCommon(text: string): boolean {
  return COMMON.test(text);
}

export function isDistinct(text: string): boolean {
  return Buffer.byteLength(text) >= SHORTEST_MATCH && !isCommon(text);
}

/** The value, each of its long lines, the password of an address, and the secret members of JSON. */
export function searchableTexts(value: string): string[] {
  const members = secretMembersOf(value);
  const lines = members
    ? []
    : withoutPublicBlocks(value)
        .split(/\r?\n|\\n/)
        .map((line) => line.trim());
  const longLines = lines.filter((line) => line.length >= LONG_LINE && !SHARED_LINE.test(line));
  const texts = [value.trim(), ...longLines, ...passwordsIn(value), ...(members ?? []).flatMap(searchableTexts)];
  return [...new Set(texts)].filter(isDistinct);
}

/** The other members of a service account's file are addresses that all such files share. Undefined if none is secret. */
function secretMembersOf(value: string): string[] | undefined {
  const found: string[] = [];
  try {
    const collect = (name: string, member: unknown): unknown => {
      if (typeof member === "string" && secrecyOf(name.replace(/(?<=[a-z])(?=[A-Z])/g, "_"))) found.push(member);
      return member;
    };
    return value.startsWith("{") && isRecord(JSON.parse(value, collect)) && found.length ? found : undefined;
  } catch {
    return undefined;
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
