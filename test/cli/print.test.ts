// @module-tag built
import { expect, test } from "vitest";
import { project } from "../helpers/cli";

const SECRETS = {
  ".env": `API_TOKEN=50%0Aoff
SIGNING_KEY="one\\r\\n\\n  two"
DATABASE_URL=postgres://app:pw@db/app
MARKED=declared
GITLAB=glpat-Ab3dEf6hIj9kLm2nOp5q
SMTP_PWD=short-one
DB_PASSWORD_PROD=short-two
SECRETS_ENABLED=true
PORT=3000
`,
  ".env.example": "# @secret\nMARKED=\n",
};

test("in GitHub Actions, the github format masks each line of each secret", () => {
  const { envtree } = project(SECRETS);
  const { stdout, stderr } = envtree("print --format github", { env: { GITHUB_ACTIONS: "true" } });
  const masked = ["50%250Aoff", "one", "two", "postgres://app:pw@db/app", "declared", "glpat-Ab3dEf6hIj9kLm2nOp5q"];
  masked.push("short-one", "short-two");
  expect(stderr).toBe(masked.map((line) => `::add-mask::${line}\n`).join(""));
  expect(stdout).not.toContain("add-mask");
  expect(envtree("print --format github").stderr).toBe("");
});

test("the github format leaves out variables that run code", () => {
  const text = "BASH_ENV=./x.sh\nnode_options=--require=./x.js\nPS4='$(x)'\nENV=production\na.b=1\n";
  const { stdout, stderr } = project({ ".env": text }).envtree("print --format github");
  expect(stdout.match(/^.*(?=<<)/gm)).toEqual(["ENV", "a.b"]);
  expect(stderr.match(/\w+(?= is left out)/g)).toEqual(["BASH_ENV", "node_options", "PS4"]);
});

test("the docker format has no quotes, and refuses a line break", () => {
  const { envtree, write } = project({ ".env": `A=' a "b" #c $d '\nEMPTY=\n` });
  expect(envtree("print --format docker").stdout).toBe('A= a "b" #c $d \nEMPTY=\n');
  write({ ".env": 'A=1\nB="hushed\\nC=2"\nD="x\\r"\n' });
  const { status, stdout, stderr } = envtree("print --format docker");
  expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining("line break in B, D")]);
  expect(stderr).not.toContain("hushed");
});

test("a value that was encrypted is masked, whatever its name", () => {
  const { envtree } = project({ ".env": "GREETING=hello\n" });
  envtree("encrypt");
  expect(envtree("print --format github", { env: { GITHUB_ACTIONS: "true" } }).stderr).toContain("::add-mask::hello\n");
});

test("the github format prints nothing where a value cannot be decrypted", () => {
  const { envtree, write } = project({ ".env": "TOKEN=hunter2\nURL=x/${TOKEN}\nPORT=1\n" });
  envtree("encrypt --only TOKEN");
  write({ ".env.keys": "" });
  const stderr = expect.stringContaining("ciphertext in TOKEN, URL.");
  expect(envtree("print --format github")).toMatchObject({ status: 1, stdout: "", stderr });
});

test("the github format masks no public value, unless it is marked or shaped as a secret", () => {
  const { envtree } = project({
    ".env": "VITE_URL=shop.test\nJWT_PUBLIC_KEY=k1\nVITE_MARKED=marked\nVITE_GITLAB=glpat-Ab3dEf6hIj9kLm2nOp5q\n",
    ".env.example": "# @secret\nVITE_MARKED=\n",
  });
  envtree("encrypt");
  expect(envtree("print --format github", { env: { GITHUB_ACTIONS: "true" } }).stderr).toBe(
    "::add-mask::marked\n::add-mask::glpat-Ab3dEf6hIj9kLm2nOp5q\n",
  );
});
