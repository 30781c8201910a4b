// @module-tag built
// The vendors' own programs, against servers on loopback. A store is skipped if its programs are not on PATH, unless
// REQUIRE_SECRET_STORES is set.
import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { project } from "../../../helpers/cli";
import { run, until } from "../../../helpers/processes";
import { isWindows } from "../../../helpers/system";
import { tree } from "../../../helpers/tree";

const AWKWARD = ' a$HOME ${B} "é" \\n #\n';

const onPath = (name) =>
  process.env.PATH.split(path.delimiter)
    .map((directory) => path.join(directory, name))
    .find((file) => fs.existsSync(file));
const having = (...names) => describe.runIf(!isWindows && (process.env.REQUIRE_SECRET_STORES || names.every(onPath)));

let home;
beforeAll(() => {
  home = fs.mkdtempSync(path.join(os.tmpdir(), "envtree-stores-"));
  return () => fs.rmSync(home, { recursive: true, force: true });
});

async function freePort() {
  const probe = net.createServer();
  await new Promise((resolve) => probe.listen(0, "127.0.0.1", resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Starts a server, waits until `url` answers, and gives the function that stops it. */
async function serve(program, args, url) {
  const server = spawn(program, args, { env: { PATH: process.env.PATH, HOME: home }, stdio: "ignore" });
  const isUp = () =>
    fetch(url).then(
      ({ ok }) => ok,
      () => false,
    );
  const stop = () => void server.kill("SIGKILL");
  await until(isUp, () => program, 120_000).catch((error) => {
    stop();
    throw error;
  });
  return stop;
}

/** Loads these lines, through a wrapper that counts the starts of the program. `before` is run in the wrapper first. */
function load(store, program, lines, env, before = "") {
  const bin = tree({ starts: "" });
  bin.write({ [program]: `#!/bin/sh\necho >> "${bin.at("starts")}"\n${before}\nexec "${onPath(program)}" "$@"` });
  fs.chmodSync(bin.at(program), 0o755);
  const { stdout, stderr } = project({ ".env": lines.join("\n") }).envtree(`print --json --secret-stores ${store}`, {
    env: { ...env, PATH: `${bin.root}:${process.env.PATH}` },
  });
  return { values: stdout && JSON.parse(stdout), stderr, starts: bin.read("starts").length };
}

const failure = (store, advice) => ({
  values: "",
  stderr: expect.stringContaining(`A cannot be fetched from the store "${store}": ${advice}`),
});

having("vault")("Vault", () => {
  let env;
  const loaded = (lines, more) => load("vault", "vault", lines, { ...env, ...more });

  beforeAll(async () => {
    const address = `127.0.0.1:${await freePort()}`;
    env = { HOME: home, VAULT_ADDR: `http://${address}`, VAULT_TOKEN: "root" };
    const flags = ["-dev", `-dev-listen-address=${address}`, "-dev-root-token-id=root", "-dev-no-store-token"];
    const stop = await serve("vault", ["server", ...flags], `${env.VAULT_ADDR}/v1/sys/health`);
    const vault = (line, input) => run("vault", line.split(" "), { env, input });
    const shop = `{ "password": ${JSON.stringify(AWKWARD)}, "id": 7, "db": { "on": true } }`;
    await until(() => vault("kv put secret/shop -", shop).status === 0);
    for (const line of [
      "secrets enable -path=old -version=1 kv",
      "kv put old/shop data=first",
      "secrets enable -path=team/kv -version=2 kv",
      "kv put secret/gone a=1",
      "kv put secret/prod/db password=another",
      "kv put secret/own/data/db password=own",
    ])
      expect(vault(line).status).toBe(0);
    vault("kv delete secret/gone");
    vault("token create -id=limited -policy=default");
    vault("policy write shop -", 'path "secret/data/shop" { capabilities = ["read"] }');
    vault("token create -id=shop -policy=shop");
    await until(() => vault("kv put team/kv/shop id=8").status === 0);
    return stop;
  });

  test("one start gives all the fields of a secret", () => {
    const lines = ["password", "id", "db/on"].map((field, index) => `K${index}="ref+vault://secret/shop#/${field}"`);
    expect(loaded(lines)).toEqual({
      values: { K0: AWKWARD, K1: "7", K2: "true" },
      stderr: "",
      starts: 1,
    });
  });

  test("version 1 of the engine, and the path of the HTTP API", () => {
    const lines = ['A="ref+vault://old/shop#/data"', 'B="ref+vault://secret/data/shop#/db/on"'];
    expect(loaded(lines).values).toEqual({ A: "first", B: "true" });
  });

  test("data/ counts right after a mount of two parts, and is a name anywhere else", () => {
    const lines = ['A="ref+vault://team/kv/data/shop#/id"', 'B="secretref+vault://secret/own/data/db#/password"'];
    expect(loaded(lines).values).toEqual({ A: "8", B: "own" });
  });

  test("both spellings work under a policy that allows just that secret", () => {
    const lines = ['A="ref+vault://secret/data/shop#/id"', 'B="ref+vault://secret/shop#/id"'];
    expect(loaded(lines, { VAULT_TOKEN: "shop" }).values).toEqual({ A: "7", B: "7" });
  });

  test.each([
    ["no secret, but one without data/", "secret/prod/data/db#/password", {}, "it has no such secret"],
    ["no secret in version 1, but one without data/", "old/data/shop#/data", {}, "it has no such secret"],
    ["a deleted secret by its API path", "secret/data/gone#/a", {}, "it has no such secret"],
    ["no policy for an API path", "secret/data/prod/db#/password", { VAULT_TOKEN: "shop" }, "permission is denied"],
    ["no secret", "secret/none#/a", {}, "it has no such secret"],
    ["a deleted secret", "secret/gone#/a", {}, "it has no such secret"],
    ["no field", "secret/shop#/constructor", {}, "the secret has no such field"],
    ["an object", "secret/shop#/db", {}, "the field holds a list or an object"],
    ["a wrong token", "secret/shop#/id", { VAULT_TOKEN: "wrong" }, "you are not logged in"],
    ["no token", "secret/shop#/id", { VAULT_TOKEN: undefined }, "permission is denied. Run `vault login`"],
    ["no policy", "secret/shop#/id", { VAULT_TOKEN: "limited" }, "permission is denied"],
  ])("%s", (_, address, more, advice) => {
    expect(loaded([`A="ref+vault://${address}"`], more)).toMatchObject(failure("vault", advice));
  });

  test("a server that speaks no TLS", () => {
    const more = { VAULT_ADDR: env.VAULT_ADDR.replace("http", "https"), VAULT_MAX_RETRIES: "0" };
    expect(loaded(['A="ref+vault://secret/shop#/id"'], more)).toMatchObject(
      failure("vault", "the server cannot be reached"),
    );
  });
});

having("aws", "moto_server")("AWS", () => {
  const FORTY = Array.from({ length: 40 }, (_, index) => index);
  let env;
  let arn;
  let europeanArn;
  const loaded = (lines, more, before) => load("awssecrets,awsssm", "aws", lines, { ...env, ...more }, before);

  beforeAll(async () => {
    const port = await freePort();
    env = {
      HOME: home,
      AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
      AWS_ACCESS_KEY_ID: "made-up",
      AWS_SECRET_ACCESS_KEY: "made-up",
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_DEFAULT_REGION: "us-east-1",
    };
    const stop = await serve("moto_server", ["-H", "127.0.0.1", "-p", port], `${env.AWS_ENDPOINT_URL}/moto-api/`);
    const post = async (service, target, body, region = "us-east-1") => {
      const authorization = `AWS4-HMAC-SHA256 Credential=made-up/20260101/${region}/${service}/aws4_request`;
      const headers = { authorization, "x-amz-target": target, "content-type": "application/x-amz-json-1.1" };
      return (await fetch(env.AWS_ENDPOINT_URL, { method: "POST", headers, body: JSON.stringify(body) })).json();
    };
    const secret = (Name, value) => post("secretsmanager", "secretsmanager.CreateSecret", { Name, ...value });
    const parameter = (Name, Value) => post("ssm", "AmazonSSM.PutParameter", { Name, Value, Type: "SecureString" });
    for (const index of FORTY) {
      await secret(`shop/s${index}`, { SecretString: `secret ${index}` });
      await parameter(`/shop/p${index}`, `parameter ${index}`);
    }
    arn = (
      await secret("json", {
        SecretString: `{ "password": ${JSON.stringify(AWKWARD)}, "port": 5432, "id": 12345678901234567890 }`,
      })
    ).ARN;
    await secret("bytes", { SecretBinary: "AP8=" });
    await parameter("bare", AWKWARD);
    const european = { Name: "json", SecretString: "european secret" };
    europeanArn = (await post("secretsmanager", "secretsmanager.CreateSecret", european, "eu-west-1")).ARN;
    await post("ssm", "AmazonSSM.PutParameter", { Name: "/shop/p1", Value: "european", Type: "String" }, "eu-west-1");
    return stop;
  });

  test.each([
    ["secrets", "ref+awssecrets://shop/s", "secret", 2],
    ["parameters", "ref+awsssm://shop/p", "parameter", 4],
  ])("forty %s are fetched in batches", (_, reference, value, starts) => {
    const values = Object.fromEntries(FORTY.map((index) => [`K${index}`, `${value} ${index}`]));
    expect(loaded(FORTY.map((index) => `K${index}=${reference}${index}`))).toEqual({ values, stderr: "", starts });
  });

  test("one start gives all the fields of a secret", () => {
    const lines = ['A="ref+awssecrets://json#/password"', 'B="ref+awssecrets://json#/id"'];
    expect(loaded(lines)).toEqual({ values: { A: AWKWARD, B: "12345678901234567890" }, stderr: "", starts: 1 });
  });

  test("an ARN, and parameters with and without a first slash", () => {
    const lines = [
      `A="ref+awssecrets://${arn}#/port"`,
      "B=ref+awssecrets://shop/s1",
      "C=ref+awsssm://bare",
      "D=ref+awsssm:///shop/p1",
    ];
    expect(loaded(lines).values).toEqual({ A: "5432", B: "secret 1", C: AWKWARD, D: "parameter 1" });
  });

  test("an ARN is looked up in its own region", () => {
    const lines = [
      `A=ref+awssecrets://${europeanArn}`,
      `B="ref+awssecrets://${arn}#/port"`,
      "C=ref+awsssm://arn:aws:ssm:eu-west-1:123456789012:parameter/shop/p1",
      "D=ref+awsssm://shop/p1",
    ];
    expect(loaded(lines).values).toEqual({ A: "european secret", B: "5432", C: "european", D: "parameter 1" });
  });

  test("a denied batch of parameters blames the one that is denied", () => {
    const deny = 'case "$*" in */shop/p2*) echo "An error occurred (AccessDeniedException)" >&2; exit 254;; esac';
    const lines = ["FIRST=ref+awsssm://shop/p1", "A=ref+awsssm://shop/p2"];
    expect(loaded(lines, {}, deny)).toMatchObject(failure("awsssm", "permission is denied"));
  });

  test("a role that may not use batches asks one by one", () => {
    const deny =
      '[ "$2" = batch-get-secret-value ] && echo "An error occurred (AccessDeniedException)" >&2 && exit 254';
    const lines = ["A=ref+awssecrets://shop/s1", "B=ref+awssecrets://shop/s2"];
    expect(loaded(lines, {}, deny)).toEqual({ values: { A: "secret 1", B: "secret 2" }, stderr: "", starts: 3 });
  });

  test.each([
    ["no secret", "awssecrets", "none", {}, "it has no such secret"],
    ["no secret, in a batch", "awssecrets", 'none"\nB="ref+awssecrets://json', {}, "it has no such secret"],
    ["no parameter", "awsssm", "shop/none", {}, "it has no such secret"],
    ["no shared parameter", "awsssm", "arn:aws:ssm:us-east-1:123456789012:parameter/none", {}, "it has no such secret"],
    ["a field of plain text", "awssecrets", "shop/s1#/a", {}, "the secret is not JSON"],
    ["bytes", "awssecrets", "bytes", {}, "it is binary"],
    ["no region", "awsssm", "shop/p1", { AWS_DEFAULT_REGION: undefined }, "no region is set"],
    ["no profile", "awsssm", "shop/p1", { AWS_PROFILE: "none" }, "the profile does not exist"],
  ])("%s", (_, store, address, more, advice) => {
    expect(loaded([`A="ref+${store}://${address}"`], more)).toMatchObject(failure(store, advice));
  });
});

having("pass", "gpg")("pass", () => {
  const PEM = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----";
  let env;
  const loaded = (lines) => load("pass", "pass", lines, env);

  beforeAll(() => {
    env = { HOME: home, GNUPGHOME: path.join(home, "gpg"), PASSWORD_STORE_DIR: path.join(home, "store") };
    fs.mkdirSync(env.GNUPGHOME, { mode: 0o700 });
    run("gpg", ["--batch", "--passphrase", "", "--quick-generate-key", "test@example.com", "future-default"], { env });
    run("pass", ["init", "test@example.com"], { env });
    const entries = { "shop/db": " pa$$ #word \nlogin: app\n", "shop/tls cert": `${PEM}\n`, admin: "admin\n" };
    for (const [name, input] of Object.entries(entries))
      expect(run("pass", ["insert", "--multiline", name], { env, input }).status).toBe(0);
    fs.writeFileSync(path.join(env.PASSWORD_STORE_DIR, "damaged.gpg"), "no message");
    const agent = Number(run("gpg-connect-agent", ["getinfo pid", "/bye"], { env }).stdout.match(/\d+/));
    return () => agent && process.kill(agent);
  });

  test("the first line is the secret, but a PEM block is whole", () => {
    const lines = ["A=ref+pass://shop/db", "B=ref+pass://shop/tls cert", "C=ref+pass://admin", "D=ref+pass://shop/db"];
    const values = { A: " pa$$ #word ", B: PEM, C: "admin", D: " pa$$ #word " };
    expect(loaded(lines)).toEqual({ values, stderr: "", starts: 3 });
  });

  test.each([
    ["no entry", "none", "it has no such secret"],
    ["a folder", "shop", "it has no such secret"],
    ["an entry that does not open", "damaged", "gpg cannot decrypt it"],
  ])("%s", (_, name, advice) => {
    expect(loaded([`A=ref+pass://${name}`])).toMatchObject(failure("pass", advice));
  });
});
