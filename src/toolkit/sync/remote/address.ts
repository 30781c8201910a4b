// What may be fetched, and who may see the token.

import type { LookUp } from "../../../core/inherited/shell";
import { EnvtreeError } from "../../../core/support/errors";

const ON_GITLAB = /^\/(.+?)\/-\/(?:blob|raw)\/(.+)$/;
const MAX_BRANCH_PARTS = 5;

/** The address to fetch, or undefined for a path. */
export function remoteAddress(given: string | URL): URL | undefined {
  const text = String(given).trim();
  if (!/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(text)) return undefined;
  const address = URL.canParse(text) ? new URL(text) : undefined;
  if (!address || !isWeb(address)) {
    throw new EnvtreeError(
      "INVALID_OPTION",
      "the source's address must be a valid one that starts https:// or http://.",
    );
  }
  if (address.username || address.password) {
    const message = "the source's address holds a login. Put a token in a variable, and name that with --token-env.";
    throw new EnvtreeError("INVALID_OPTION", message);
  }
  // GitHub's own `raw` link redirects to this host too, and the token would not follow.
  const onGitHub =
    /^(?:www\.)?github\.com$/.test(address.host) && /^(\/[^/]+\/[^/]+)\/(?:blob|raw)(\/.+)$/.exec(address.pathname);
  if (onGitHub) return new URL(`https://raw.githubusercontent.com${onGitHub[1]}${onGitHub[2]}`);
  // GitLab runs on any host, and its `/-/` gives it away.
  address.pathname = address.pathname.replace(ON_GITLAB, "/$1/-/raw/$2");
  return address;
}

/**
 * The addresses to try in turn, until one is found. GitLab's pages take no token, so with one its API is asked first.
 * That wants the branch apart from the path, and a branch's name may hold slashes.
 */
export function routesTo(address: URL, hasToken: boolean): URL[] {
  const [, project, rest] = (hasToken && ON_GITLAB.exec(address.pathname)) || [];
  if (!project || !rest) return [address];
  const parts = rest.split("/");
  const splits = parts.slice(1, MAX_BRANCH_PARTS + 1).map((_, index) => {
    const [branch, file] = [parts.slice(0, index + 1), parts.slice(index + 1)].map((names) => names.join("%2F"));
    const query = `ref=${branch?.replace(/[+&=;]/g, encodeURIComponent)}`;
    return new URL(`/api/v4/projects/${project.replaceAll("/", "%2F")}/repository/files/${file}/raw?${query}`, address);
  });
  return [...splits, address];
}

export function isLoopback({ hostname }: URL): boolean {
  return /^(?:localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(hostname);
}

export function isWeb({ protocol }: URL): boolean {
  return protocol === "https:" || protocol === "http:";
}

/** Without the query, where signed addresses carry their secret. */
export function showAddress({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** No error shows `variable`, as people pass the token itself by mistake. */
export function tokenFor(address: URL, variable: string | undefined, shell: LookUp): string | undefined {
  if (variable === undefined) return undefined;
  const token = shell(variable)?.trim();
  const refuse = (message: string): EnvtreeError => new EnvtreeError("INVALID_OPTION", message);
  if (!token) throw refuse("the token's variable is not set in the shell. Give its name, not its value.");
  if (/[^!-~]/.test(token)) throw refuse("the token holds a space, a line break or a character outside ASCII.");
  if (address.protocol === "https:" || isLoopback(address)) return token;
  throw refuse(`a token is sent only over https or to loopback. Use https for ${address.host}.`);
}
