// Fetches a .env file: redirects, retries, ETags, and what does not count as one.
import { setTimeout as sleep } from "node:timers/promises";
import { EnvText } from "../../../core/edit/env-text";
import { decode } from "../../../core/syntax/decode";
import type { Fetched } from "../cache";
import { isWeb, routesTo } from "./address";
import { fetchFailed, type HttpResponse, type RequestOptions, request } from "./request";

export interface RemoteOptions extends RequestOptions {
  token?: string;
  /** What the last fetch gave. */
  cached?: Fetched;
  /** When each origin may be asked again. A service keeps this from round to round. */
  pauses?: Map<string, number>;
}

const MAX_REDIRECTS = 5;
const MAX_RETRIES = 2;
const MAX_WAIT = 60_000;

export async function fetchRemote(address: URL, options: RemoteOptions): Promise<Fetched> {
  const { cached, token } = options;
  const pauses = options.pauses ?? new Map<string, number>();
  for (const route of routesTo(address, Boolean(token))) {
    const { status, headers, body } = await requestWithRetries(route, address, options, pauses);
    if (status === 304 && cached) return cached;
    if (body) return { etag: headers.etag, bytes: checkBody(address, body, headers) };
    if (status !== 404) throw fetchFailed(address, `answered ${status}. ${adviceFor(status, Boolean(token))}`);
  }
  throw fetchFailed(address, `answered 404. ${adviceFor(404, Boolean(token))}`);
}

/** Retries when the server asks for a short pause. */
async function requestWithRetries(
  route: URL,
  address: URL,
  options: RemoteOptions,
  pauses: Map<string, number>,
): Promise<HttpResponse> {
  let reason = "limits its requests";
  for (let retries = 0; ; retries++) {
    const wait = (pauses.get(address.origin) ?? 0) - Date.now();
    if (wait > MAX_WAIT || retries > MAX_RETRIES) {
      throw fetchFailed(address, `${reason}. Try again in ${Math.max(1, Math.ceil(wait / 1000))} s.`);
    }
    if (wait > 0) await sleep(wait, undefined, { signal: options.signal });
    const answer = await followRedirects(route, address, options);
    const retryAt = retryTime(answer);
    if (retryAt === undefined) return answer;
    reason = answer.status === 503 ? "is unavailable (503)" : "limits its requests, and the rate limit is reached";
    pauses.set(address.origin, retryAt);
  }
}

/** `first` is the address that the person gave, which errors name. */
async function followRedirects(route: URL, first: URL, options: RemoteOptions): Promise<HttpResponse> {
  let { token } = options;
  let address = route;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const headers = {
      "user-agent": "envtree",
      "accept-encoding": "identity",
      ...(token && { authorization: `Bearer ${token}` }),
      ...(options.cached?.etag && { "if-none-match": options.cached.etag }),
    };
    const answer = await request(address, headers, options, first);
    const { location } = answer.headers;
    if (![301, 302, 303, 307, 308].includes(answer.status) || !location) return answer;
    const next = URL.canParse(location, address.href) ? new URL(location, address) : undefined;
    if (!next || !isWeb(next) || (address.protocol === "https:" && next.protocol === "http:")) {
      throw fetchFailed(first, "redirects to an address that is not https. Name the file's own address.");
    }
    if (next.pathname.endsWith("/users/sign_in")) {
      throw fetchFailed(first, `redirects to a sign-in page. ${adviceFor(404, Boolean(options.token))}`);
    }
    if (next.origin !== first.origin) token = undefined;
    address = next;
  }
  throw fetchFailed(first, `redirects more than ${MAX_REDIRECTS} times. Name the file's own address.`);
}

/** When the server may be asked again, if its answer says so. Retry-After is a number of seconds or a date. */
function retryTime({ status, headers }: HttpResponse): number | undefined {
  if (![403, 429, 503].includes(status)) return undefined;
  const after = headers["retry-after"] ?? "";
  const time = /^\d+$/.test(after) ? Date.now() + Number(after) * 1000 : Date.parse(after);
  if (Number.isFinite(time)) return time;
  if (status === 503 || headers["x-ratelimit-remaining"] !== "0") return undefined;
  // GitHub's primary limit gives its end in seconds since 1970. Without that, the wait is too long to sit out.
  return Number(headers["x-ratelimit-reset"]) * 1000 || Date.now() + 2 * MAX_WAIT;
}

function adviceFor(status: number, hasToken: boolean): string {
  if (status === 401 || status === 403) {
    return hasToken ? "Check the token: it may have expired, or lack access." : "Give a token with --token-env.";
  }
  // GitHub and GitLab do not admit that a private repository exists.
  if (status === 404) {
    return hasToken
      ? "The token has no access to this repository, or the address is wrong. Check both."
      : "Check the address. A private repository needs a token: give one with --token-env.";
  }
  return status >= 500 || status === 408 || status === 429 ? "Try again later." : "Check the address.";
}

/** A login page has lines such as `class="wide"`, which would pass for keys. */
function checkBody(address: URL, body: Buffer, headers: HttpResponse["headers"]): Buffer {
  const { text } = decode(body);
  if (/html/i.test(headers["content-type"] ?? "") || /^\s*</.test(text)) {
    throw fetchFailed(address, "is an HTML page. Name the raw file, and check whether it needs a token.");
  }
  if (text.includes("\0") || /^\s*(?:\{|\[\s*[{"\]])/.test(text)) {
    throw fetchFailed(address, "is JSON or binary data, not a .env file. Name the raw file.");
  }
  if (isMessage(new EnvText(text)))
    throw fetchFailed(address, "has text but no KEY= line. Check that it is a .env file.");
  return body;
}

/** `Error: try later` reads as a key. */
function isMessage({ text, entries, variables }: EnvText): boolean {
  const hasText = entries.some(({ kind }) => kind === "variable" || kind === "unknown");
  return hasText && !variables.some(({ operatorEnd }) => text[operatorEnd - 1] === "=");
}
