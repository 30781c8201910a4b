// One GET. Not `fetch`, which in Node 20 takes a chunked body that was cut off for a whole one.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import tls from "node:tls";
import zlib from "node:zlib";
import type { LookUp } from "../../../core/inherited/shell";
import { EnvtreeError, systemCode } from "../../../core/support/errors";
import { fileTooLarge, MAX_SIZE } from "../../../core/support/limits";
import { readStream } from "../../../core/support/read-bytes";
import { showAddress } from "./address";
import { type ProxyServer, portOf, proxyFor } from "./proxy";

export interface RequestOptions {
  /** Where the proxy variables are read. */
  shell: LookUp;
  timeout?: number;
  signal?: AbortSignal;
}

export interface HttpResponse {
  status: number;
  headers: http.IncomingHttpHeaders;
  /** Only a 200 has one: an error page may echo the token. */
  body?: Buffer;
}

export function fetchFailed(address: URL, problem: string): EnvtreeError {
  return new EnvtreeError("FETCH_FAILED", `${showAddress(address)} ${problem}`);
}

/** The time-out covers the body too, so a server that drips cannot hold a run. */
export async function request(
  next: URL,
  headers: http.OutgoingHttpHeaders,
  { shell, timeout = 30_000, signal }: RequestOptions,
  /** The address that errors name. A server chooses those that it redirects to, and may put a secret in them. */
  address: URL,
): Promise<HttpResponse> {
  const proxy = proxyFor(next, shell, "authorization" in headers);
  const through = proxy ? ` through the proxy in ${proxy.variable}` : "";
  let outgoing: http.ClientRequest | undefined;
  let tunnel: net.Socket | undefined;
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    outgoing?.destroy();
    tunnel?.on("error", () => {}).destroy(new Error("late"));
  }, timeout);
  let incoming: http.IncomingMessage | undefined;
  try {
    if (proxy && next.protocol === "https:") {
      const host = `${next.hostname}:${portOf(next)}`;
      outgoing = toProxy(proxy, { method: "CONNECT", path: host, headers: { host }, signal });
      const { statusCode, socket } = await responseTo(outgoing, "connect");
      tunnel = socket;
      if (statusCode !== 200) throw proxyRefused(address, proxy, statusCode);
      // The proxy passes the bytes on, and sees neither the token nor the file.
      const secured = tls.connect({ socket, ...tlsNames(next) });
      tunnel = secured;
      // Left to the request, a bad certificate can be reported as a mere reset.
      await once(secured, "secureConnect", { signal });
      outgoing = https.get(next, { headers, signal, defaultPort: 443, createConnection: () => secured });
    } else if (proxy) {
      const path = next.origin + next.pathname + next.search;
      outgoing = toProxy(proxy, { path, headers: { ...headers, host: next.host }, signal });
    } else {
      outgoing = clientFor(next).get(next, { headers, signal, agent: false });
    }
    incoming = await responseTo(outgoing, "response");
    const status = incoming.statusCode as number;
    if (proxy && status === 407) throw proxyRefused(address, proxy, status);
    const body = status === 200 ? await readBody(incoming, address) : undefined;
    // A body without a length ends when the connection does, and that includes our own closing of it.
    if (isLate || signal?.aborted) throw new Error("stopped");
    return { status, headers: incoming.headers, body };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof EnvtreeError) throw error;
    if (isLate)
      throw fetchFailed(
        address,
        `did not finish within ${timeout / 1000} s${through}. Try again, or raise the time-out.`,
      );
    if (incoming) throw fetchFailed(address, "sent a body that was cut off. Try again.");
    throw fetchFailed(
      address,
      `cannot be reached${through} (${systemCode(error)}). Check the address and the network.`,
    );
  } finally {
    clearTimeout(timer);
    outgoing?.destroy();
    tunnel?.destroy();
  }
}

const clientFor = ({ protocol }: URL): typeof http | typeof https => (protocol === "https:" ? https : http);

/** The name that a certificate must have. TLS sends it to the server unless it is a numeric address. */
function tlsNames({ hostname }: URL): { host: string; servername: string } {
  const host = hostname.replace(/^\[|\]$/g, "");
  return { host, servername: net.isIP(host) ? "" : host };
}

function toProxy({ address, headers }: ProxyServer, options: http.RequestOptions): http.ClientRequest {
  const all = { ...options, ...tlsNames(address), headers: { ...options.headers, ...headers }, agent: false };
  return clientFor(address).request(address, all).end();
}

function responseTo(outgoing: http.ClientRequest, event: "connect" | "response"): Promise<http.IncomingMessage> {
  return new Promise((resolve, reject) => outgoing.on(event, resolve).on("error", reject));
}

function proxyRefused(address: URL, { variable }: ProxyServer, status: number | undefined): EnvtreeError {
  const advice =
    status === 407 ? "Check the login in that variable." : "Check the address, or add its host to NO_PROXY.";
  return fetchFailed(address, `was refused by the proxy in ${variable} (${status}). ${advice}`);
}

async function readBody(incoming: http.IncomingMessage, address: URL): Promise<Buffer> {
  if (Number(incoming.headers["content-length"]) > MAX_SIZE) throw fileTooLarge(showAddress(address));
  return unpack(await readStream(incoming, showAddress(address)), incoming.headers["content-encoding"], address);
}

const UNPACKERS = new Map([
  ["gzip", zlib.gunzipSync],
  ["x-gzip", zlib.gunzipSync],
  ["deflate", zlib.inflateSync],
  ["br", zlib.brotliDecompressSync],
]);

/** Some servers compress though they were asked not to. */
function unpack(body: Buffer, header: string | undefined, address: URL): Buffer {
  const encoding = header?.trim().toLowerCase() || "identity";
  if (encoding === "identity") return body;
  const unpacker = UNPACKERS.get(encoding);
  if (!unpacker) throw fetchFailed(address, "is compressed in an unknown way. Serve it plain, or with gzip.");
  try {
    return unpacker(body, { maxOutputLength: MAX_SIZE });
  } catch (error) {
    if (systemCode(error) === "ERR_BUFFER_TOO_LARGE") throw fileTooLarge(showAddress(address));
    throw fetchFailed(address, "sent a compressed body that is damaged or cut off. Try again.");
  }
}
