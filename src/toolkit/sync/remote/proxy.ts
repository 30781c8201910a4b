// The proxy variables, read as curl and npm read them. Node's own http module ignores them.
import type { LookUp } from "../../../core/inherited/shell";
import { EnvtreeError } from "../../../core/support/errors";
import { isLoopback, isWeb } from "./address";

export interface ProxyServer {
  address: URL;
  /** The variable that names it. Errors show this, as the address may hold a password. */
  variable: string;
  headers: { "proxy-authorization"?: string };
}

/** Undefined where the request goes straight to its server. */
export function proxyFor(target: URL, shell: LookUp, hasToken: boolean): ProxyServer | undefined {
  const names = [`${target.protocol.slice(0, -1)}_proxy`, "all_proxy"].flatMap((name) => [name, name.toUpperCase()]);
  const variable = names.find((name) => shell(name)?.trim());
  // Over plain http a token goes only to loopback, and a proxy would see it.
  if (!variable || (hasToken && target.protocol === "http:")) return undefined;
  if (isExempt(target, shell("no_proxy") || shell("NO_PROXY") || "")) return undefined;
  const given = (shell(variable) as string).trim();
  const text = given.includes("://") ? given : `http://${given}`;
  const address = URL.canParse(text) ? new URL(text) : undefined;
  // A proxy on another machine cannot reach this one's loopback.
  if (isLoopback(target) && !(address && isWeb(address) && isLoopback(address))) return undefined;
  if (!address || !isWeb(address)) {
    const message = `${variable} is not an http:// or https:// address. Correct it, or add ${target.hostname} to NO_PROXY.`;
    throw new EnvtreeError("FETCH_FAILED", message);
  }
  const login = address.username || address.password ? `${address.username}:${address.password}` : undefined;
  const bytes = login?.replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  const headers = bytes ? { "proxy-authorization": `Basic ${Buffer.from(bytes, "latin1").toString("base64")}` } : {};
  return { address: new URL(address.origin), variable, headers };
}

export function portOf({ port, protocol }: URL): string {
  return port || (protocol === "https:" ? "443" : "80");
}

/** An entry is `*`, or a host with its subdomains, and may name a port. */
function isExempt(target: URL, list: string): boolean {
  const host = target.hostname.replace(/^\[|\]$/g, "");
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, name = entry, port] = /^\[(.*)\](?::(\d+))?$/.exec(entry) ?? /^([^:]*):(\d+)$/.exec(entry) ?? [];
      const domain = name.replace(/^\*?\./, "");
      const isCovered = entry === "*" || (domain !== "" && (host === domain || host.endsWith(`.${domain}`)));
      return isCovered && (!port || port === portOf(target));
    });
}
