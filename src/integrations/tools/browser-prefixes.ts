import { TOOLS } from "./all-tools";
import type { Tool } from "./tool";

/** Servers use this prefix too, as in PUBLIC_KEY, so it counts only where a tool that publishes it is in use. */
const GENERAL_PREFIX = "PUBLIC_";

const prefixesOf = (tools: readonly Tool[]): string[] => tools.flatMap(({ browserPrefixes = [] }) => browserPrefixes);

const DISTINCT_PREFIXES = prefixesOf(TOOLS).filter((prefix) => prefix !== GENERAL_PREFIX);

/** The prefix that sends this key to a browser, in a package that uses these tools. */
export function browserPrefixOf(key: string, used: readonly Tool[]): string | undefined {
  if (key.startsWith(GENERAL_PREFIX)) return prefixesOf(used).find((prefix) => key.startsWith(prefix));
  return DISTINCT_PREFIXES.find((prefix) => key.startsWith(prefix));
}
