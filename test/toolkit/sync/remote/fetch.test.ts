import dns from "node:dns";
import fs from "node:fs";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { sync } from "../../../../src/entries/sync";
import { remoteAddress } from "../../../../src/toolkit/sync/remote/address";
import { project } from "../../../helpers/cli";
import { run } from "../../../helpers/processes";
import { reply, serve } from "../../../helpers/server";
import { tree } from "../../../helpers/tree";

const MINE = "A=mine\n";
const WITH_TOKEN = { tokenEnv: "TOKEN", processEnv: { TOKEN: "planted-token\n" } };
const BEARER = "Bearer planted-token";
const GZIP = { "content-encoding": "gzip" };
const rateLimit = (seconds) => ({
  "x-ratelimit-remaining": "0",
  "x-ratelimit-reset": String(Math.ceil(Date.now() / 1000) + seconds),
});

test("remote keys arrive commented out, unless asked", async () => {
  const { url } = await serve("A=1\nNODE_OPTIONS=--inspect\n");
  const { options, read, write } = tree({ ".env": MINE });
  const { files } = await sync(options({ from: `${url}?signature=s` }));
  expect(files).toMatchObject([{ from: url, added: ["NODE_OPTIONS"] }]);
  expect(read()).toBe(`${MINE}\n# [SECTION: envtree sync]\n# NODE_OPTIONS=--inspect\n# [SECTION_END: envtree sync]\n`);
  await sync(options({ from: new URL(url), file: "new.env" }));
  expect(read("new.env")).not.toMatch(/^\w/m);
  write({ ".env": MINE });
  await sync(options({ from: url, commented: false }));
  expect(read()).toBe(`${MINE}NODE_OPTIONS=--inspect\n`);
});

test.each([
  [
    "https://github.com/o/r/blob/main/a/.env.example?plain=1#L2",
    "https://raw.githubusercontent.com/o/r/main/a/.env.example",
  ],
  ["https://www.github.com/o/r/raw/fix/blob/.env", "https://raw.githubusercontent.com/o/r/fix/blob/.env"],
  ["https://github.com.example/o/r/blob/main/.env", "https://github.com.example/o/r/blob/main/.env"],
  ["https://git.example/g/sub/p/-/blob/main/.env", "https://git.example/g/sub/p/-/raw/main/.env"],
  ["C://keys.env", undefined],
])("the address %s", (given, fetched) => expect(remoteAddress(given)?.href).toBe(fetched));

const cutOff = (headers) => (response) => response.writeHead(200, headers).write("B=1\n", () => response.socket.end());

function endless(response) {
  const more = () => response.write(Buffer.alloc(2 ** 20, "#"), (error) => error || more());
  more();
}

test.each([
  ["404", reply(404, {}, "B=planted-token"), "answered 404. The token has no access"],
  ["401", reply(401), "Check the token"],
  ["403 without Retry-After", reply(403), "answered 403"],
  ["429 without Retry-After", reply(429), "answered 429"],
  ["500", reply(500), "answered 500"],
  ["a part", reply(206, {}, "B=1"), "answered 206"],
  ["304 unasked", reply(304), "answered 304"],
  ["HTML by its type", reply(200, { "content-type": "text/html" }, "B=1"), "HTML page"],
  ["HTML by its text", '\ufeff\n<!DOCTYPE html><a\nclass="x"\n>', "HTML page"],
  ["JSON", '{"content":"x"}', "JSON"],
  ["a gzip file", reply(200, {}, gzipSync("B=1")), "binary"],
  ["gzip that is cut off", reply(200, GZIP, gzipSync("B=1").subarray(0, -4)), "cut off"],
  ["gzip that unpacks over the limit", reply(200, GZIP, gzipSync(Buffer.alloc(2 ** 24 + 1))), "16 MiB"],
  ["an unknown compression", reply(200, { "content-encoding": "compress" }, "B=1"), "unknown way"],
  ["a spent rate limit", reply(403, rateLimit(3600)), "rate limit is reached. Try again in 3"],
  ["a spent rate limit with no end", reply(403, { "x-ratelimit-remaining": "0" }), "rate limit is reached"],
  ["403 within the rate limit", reply(403, { ...rateLimit(3600), "x-ratelimit-remaining": "9" }), "Check the token"],
  ["a long outage", reply(503, { "retry-after": "600" }), "is unavailable (503). Try again in 600 s"],
  ["a sign-in page", reply(302, { location: "/users/sign_in" }), "sign-in page. The token has no access"],
  ["a body short of its length", cutOff({ "content-length": 99 }), "cut off"],
  ["a chunked body without its end", cutOff({ connection: "close", "transfer-encoding": "chunked" }), "cut off"],
  ["a length over the limit", cutOff({ "content-length": 2 ** 24 + 1 }), "16 MiB"],
  ["a body without end", endless, "16 MiB"],
  ["silence", () => {}, "within 0.2 s", 200],
  ["a body that stalls", (response) => response.write("B=1\n"), "within 0.2 s", 200],
  [
    "a stalled body without framing",
    (response) => response.socket.write("HTTP/1.0 200 OK\r\n\r\nB=1"),
    "within 0.2 s",
    200,
  ],
  ["a loop", reply(302, { location: "/planted-token" }), "more than 5 times"],
  ["a redirect to a file", reply(302, { location: "file:///app.env" }), "not https"],
  ["a long Retry-After", reply(429, { "retry-after": "600" }), "Try again in 600 s"],
  ["a limit that never lifts", reply(429, { "retry-after": "0" }), "limits its requests"],
])("%s changes nothing", async (_, answer, message, timeout) => {
  const { url } = await serve(answer);
  const { options, read, list } = tree({ ".env": MINE });
  const error = await sync(options({ from: `${url}?key=planted-token`, timeout, ...WITH_TOKEN })).catch(
    (error) => error,
  );
  expect(error.code).toBe(message === "16 MiB" ? "LIMIT_EXCEEDED" : "FETCH_FAILED");
  expect(error.message).toContain(message);
  expect(error.stack).not.toContain("planted-token");
  expect([read(), list()]).toEqual([MINE, [".env"]]);
});

test("a closed port", async () => {
  const { url, close } = await serve("");
  await close();
  await expect(sync(tree().options({ from: url }))).rejects.toThrow("cannot be reached (ECONNREFUSED)");
});

test("a short pause is waited out", async () => {
  const pauses = [
    [429, () => ({ "retry-after": "1" })],
    [503, () => ({ "retry-after": "1" })],
    [403, () => ({ "retry-after": new Date(Date.now() + 2000).toUTCString() })],
    [403, () => rateLimit(1)],
  ];
  // All at once, as each really waits.
  const outcomes = pauses.map(async ([status, headers]) => {
    let opensAt;
    const { url, requests } = await serve((response) => {
      opensAt ??= Date.now() + 990;
      if (Date.now() < opensAt) response.writeHead(status, headers());
      response.end("B=1");
    });
    return [(await sync(tree().options({ from: url }))).files[0].added, requests.length];
  });
  expect(await Promise.all(outcomes)).toEqual(pauses.map(() => [["B"], 2]));
});

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
])("a body in %s is unpacked", async (encoding, pack) => {
  const { url } = await serve(reply(200, { "content-encoding": encoding }, pack("B=1")));
  expect((await sync(tree().options({ from: url }))).files[0].added).toEqual(["B"]);
});

test("a GitLab page is read raw, or with a token from the API, whatever slashes the branch has", async () => {
  const api = "/api/v4/projects/group%2Fsub%2Fapp/repository/files/";
  const known = [`${api}web%2F.env.example/raw?ref=fix%2Fc%2B%2B`, "/group/sub/app/-/raw/fix/c++/web/.env.example"];
  const { url, requests } = await serve((response, { url }) =>
    reply(known.includes(url) ? 200 : 404, {}, "B=1")(response),
  );
  const from = new URL("/group/sub/app/-/blob/fix/c++/web/.env.example", url);
  for (const more of [WITH_TOKEN, {}]) expect((await sync(tree().options({ from, ...more }))).changed).toBe(true);
  expect(requests.map(({ path, authorization }) => [path, authorization])).toEqual([
    [`${api}c++%2Fweb%2F.env.example/raw?ref=fix`, BEARER],
    [known[0], BEARER],
    [known[1], undefined],
  ]);
});

test("an ETag saves the download, and the target is still brought up to date", async () => {
  const { url, requests } = await serve((response, { headers }) =>
    response.writeHead(headers["if-none-match"] === '"v1"' ? 304 : 200, { etag: '"v1"' }).end("B=1\n"),
  );
  const { options, write, read, list, at } = tree({ ".env": MINE });
  await sync(options({ from: url, check: true }));
  expect(list()).toEqual([".env"]);
  await sync(options({ from: url }));
  write({ ".env": MINE });
  await sync(options({ from: url }));
  expect(read()).toContain("# B=1");
  fs.writeFileSync(at(`.envtree/cache/${list(".envtree/cache").at(-1)}`), "\0broken");
  await sync(options({ from: url }));
  expect(requests.map((request) => request["if-none-match"])).toEqual([undefined, undefined, '"v1"', undefined]);
});

describe("the token", () => {
  test("follows a redirect within its origin, and no farther", async () => {
    const home = await serve("");
    const other = await serve(reply(302, { location: `${home.url}?back` }));
    const steps = [reply(301, { location: "/moved" }), reply(307, { location: other.url }), reply(200, {}, "B=1")];
    home.answer = (response, _, count) => steps[count - 1](response);
    await sync(tree().options({ from: home.url, ...WITH_TOKEN }));
    expect([...home.requests, ...other.requests].map(({ authorization }) => authorization)).toEqual([
      BEARER,
      BEARER,
      undefined,
      undefined,
    ]);
  });

  test("is not sent over plain http to a named host", async () => {
    const { port, requests } = await serve("B=1");
    // The name leads to our own server, so nothing leaves the machine even if the guard fails.
    vi.spyOn(dns, "lookup").mockImplementation((_, __, done) => done(null, [{ address: "127.0.0.1", family: 4 }]));
    const { options } = tree();
    const from = `http://127.0.0.1.files.test:${port}/`;
    await expect(sync(options({ from, ...WITH_TOKEN }))).rejects.toThrow("only over https or to loopback");
    await sync(options({ from }));
    expect(requests.map(({ authorization }) => authorization)).toEqual([undefined]);
  });

  test.each([
    [{ tokenEnv: "planted_token" }, "is not set"],
    [{ tokenEnv: "T", processEnv: { T: "planted\r\nx: y" } }, "line break"],
    [{ login: "user:planted@" }, "holds a login"],
  ])("%j is refused and not shown", async ({ login = "", ...more }, message) => {
    const { url, requests } = await serve("B=1");
    const error = await sync(tree().options({ from: url.replace("//", `//${login}`), ...more })).catch(
      (error) => error,
    );
    expect(error.message).toContain(message);
    expect([error.message.includes("planted"), requests]).toEqual([false, []]);
  });

  test.skipIf(run("openssl", ["version"]).status !== 0)(
    "goes over https, which is verified and never left",
    { tags: "built" },
    async () => {
      const { at, read, start } = project({ ".env": MINE });
      const subject = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
      run("openssl", `req -x509 -newkey rsa:2048 -nodes -keyout key -out cert ${subject}`.split(" "), { cwd: at() });
      const [plain, secure] = [await serve("C=1"), await serve("B=1", { key: read("key"), cert: read("cert") })];
      const attempt = async (trust) => {
        const child = start(`sync --from ${secure.url} --token-env TOKEN`, {
          env: { TOKEN: "planted-token", ...trust },
        });
        return `${await child.ended} ${child.output}`;
      };
      expect(await attempt()).toMatch(/^1 .*SELF_SIGNED/);
      expect(await attempt({ NODE_EXTRA_CA_CERTS: at("cert") })).toMatch(/^0 .*1 added/);
      secure.answer = reply(302, { location: plain.url });
      expect(await attempt({ NODE_EXTRA_CA_CERTS: at("cert") })).toMatch(/^1 .*not https/);
      expect([secure.requests[0].authorization, plain.requests]).toEqual([BEARER, []]);
    },
  );
});

test("a remote file never creates a target that would hide the values in use", async () => {
  const { url } = await serve("A=1\n");
  const { options, list } = tree({ ".env": MINE, "app/": "" });
  for (const file of ["app/.env", ".env.local"]) {
    await expect(sync(options({ from: url, file }))).rejects.toMatchObject({ code: "FILE_PROTECTED" });
  }
  expect([list("app"), list().includes(".env.local")]).toEqual([[], false]);
  expect((await sync(options({ from: url, file: "app/.env", strategy: "cascade" }))).changed).toBe(true);
});

test.each([
  ["Error: rate limit exceeded\n", "no KEY= line"],
  ["Not Found", "no KEY= line"],
  [reply(410), "410. Check the address."],
  [reply(503), "503. Try again later."],
])("an answer that is only a message prunes nothing: %#", async (answer, message) => {
  const { url } = await serve(answer);
  const { options, read } = tree({ ".env": MINE });
  await expect(sync(options({ from: url, prune: true }))).rejects.toThrow(message);
  expect(read()).toBe(MINE);
});

test("an address in place of a file does not show its query", { tags: "built" }, async () => {
  const { url } = await serve("A=1\n");
  const { envtree, options } = project({ ".env": MINE, ".env.example": "A=" });
  for (const flag of ["--apply", "--file", "--config"]) {
    const { status, stderr } = envtree(["sync", flag, `${url}?sig=hushed`]);
    expect([status, stderr.includes("web address"), stderr.includes("hushed")]).toEqual([1, true, false]);
  }
  expect((await sync(options({ from: ` ${url}?sig=hushed` }))).files[0].from).toBe(url);
});
