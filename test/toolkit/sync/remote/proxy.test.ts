import http from "node:http";
import net from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { sync } from "../../../../src/entries/sync";
import { proxyFor } from "../../../../src/toolkit/sync/remote/proxy";
import { project } from "../../../helpers/cli";
import { run } from "../../../helpers/processes";
import { reply, serve } from "../../../helpers/server";
import { tree } from "../../../helpers/tree";

const LOGIN = "me:pl%40nted@";
const BASIC = `Basic ${btoa("me:pl@nted")}`;

// No request is made for these.
// biome-ignore format: one case a line
test.each([
  ["https://a.test", { HTTPS_PROXY: "http://one:1", HTTP_PROXY: "http://two" }, "http://one:1/"],
  ["http://a.test", { HTTPS_PROXY: "http://one" }, undefined],
  ["https://a.test", { https_proxy: "one:1", HTTPS_PROXY: "http://two" }, "http://one:1/"],
  ["https://a.test", { HTTPS_PROXY: "", ALL_PROXY: "https://one" }, "https://one/"],
  ["https://b.a.test", { HTTPS_PROXY: "one", NO_PROXY: "x, .A.test" }, undefined],
  ["https://ba.test", { HTTPS_PROXY: "one", NO_PROXY: "a.test," }, "http://one/"],
  ["https://a.test", { HTTPS_PROXY: "one", no_proxy: "a.test:443" }, undefined],
  ["https://a.test", { HTTPS_PROXY: "one", no_proxy: "a.test:80" }, "http://one/"],
  ["https://[2001:db8::1]", { HTTPS_PROXY: "one", NO_PROXY: "2001:db8::1" }, undefined],
  ["https://a.test", { HTTPS_PROXY: "one", NO_PROXY: "*" }, undefined],
  ["https://localhost", { HTTPS_PROXY: "one" }, undefined],
])("%s under %j", (target, shell, expected) => {
  expect(proxyFor(new URL(target), (name) => shell[name], false)?.address.href).toBe(expected);
});

test("a proxy of another kind is named, but not shown", () => {
  const shell = (name) => ({ ALL_PROXY: `socks5://${LOGIN}one` })[name];
  expect(() => proxyFor(new URL("https://a.test"), shell, false)).toThrow(/^ALL_PROXY is not an http[^@]*$/);
});

test("plain http goes through the proxy, unless it carries a token", async () => {
  const [server, proxy] = [await serve("DIRECT=1"), await serve("PROXIED=1")];
  const processEnv = { http_proxy: `http://${LOGIN}127.0.0.1:${proxy.port}`, TOKEN: "t" };
  const added = async (more) => (await sync(tree().options({ from: server.url, processEnv, ...more }))).files[0].added;
  expect([await added(), await added({ tokenEnv: "TOKEN" })]).toEqual([["PROXIED"], ["DIRECT"]]);
  expect(proxy.requests).toMatchObject([
    { path: server.url, host: `127.0.0.1:${server.port}`, "proxy-authorization": BASIC },
  ]);
  proxy.answer = reply(407);
  await expect(added()).rejects.toThrow("refused by the proxy in http_proxy (407)");
  await proxy.close();
  await expect(added()).rejects.toThrow("cannot be reached through the proxy in http_proxy (ECONNREFUSED)");
});

/** A proxy whose every tunnel ends at one port of this machine. */
async function tunnelTo(port) {
  const state = { requests: [], answer: "200 OK" };
  const sockets = [];
  const server = http.createServer().on("connect", ({ url, headers }, client) => {
    state.requests.push({ url, ...headers });
    sockets.push(client.on("error", () => {}));
    if (state.answer) client.write(`HTTP/1.1 ${state.answer}\r\n\r\n`);
    if (state.answer !== "200 OK") return;
    const onward = net.connect(port, "127.0.0.1").on("error", () => {});
    sockets.push(onward);
    client.pipe(onward).pipe(client);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return Object.assign(state, { url: `http://${LOGIN}127.0.0.1:${server.address().port}` });
}

test.skipIf(run("openssl", ["version"]).status !== 0)(
  "https goes through a tunnel, and is still verified",
  { tags: "built" },
  async () => {
    const { at, read, start } = project({ ".env": "" });
    const subject = "-subj /CN=test -addext subjectAltName=DNS:localhost";
    run("openssl", `req -x509 -newkey rsa:2048 -nodes -keyout key -out cert ${subject}`.split(" "), { cwd: at() });
    const server = await serve("B=1", { key: read("key"), cert: read("cert") });
    const proxy = await tunnelTo(server.port);
    const host = `localhost:${server.port}`;
    const attempt = async (from = `https://${host}/app.env`, seconds = 30) => {
      const env = { TOKEN: "planted-token", HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: at("cert") };
      const child = start(`sync --from ${from} --token-env TOKEN --timeout ${seconds}`, { env });
      return `${await child.ended} ${child.output}`;
    };
    expect(await attempt()).toMatch(/^0 .*1 added/);
    expect(proxy.requests).toMatchObject([{ url: host, "proxy-authorization": BASIC }]);
    expect(server.requests).toMatchObject([{ host, authorization: "Bearer planted-token" }]);
    expect([proxy.requests[0].authorization, server.requests[0]["proxy-authorization"]]).toEqual([
      undefined,
      undefined,
    ]);
    expect(await attempt(server.url)).toMatch(/^1 .*ERR_TLS_CERT_ALTNAME_INVALID/);
    proxy.answer = "403 Forbidden";
    expect(await attempt()).toMatch(/^1 .*refused by the proxy in HTTPS_PROXY \(403\)/);
    // This one opens the tunnel, and then passes nothing on.
    proxy.answer = "200 Silent";
    expect(await attempt(undefined, 0.5)).toMatch(/^1 .*within 0.5 s through the proxy/);
    proxy.answer = undefined;
    expect(await attempt(undefined, 0.2)).toMatch(/^1 .*within 0.2 s through the proxy/);
  },
);
