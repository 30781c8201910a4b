// @module-tag built
// Both promises: a released program keeps working, and what a release stored still opens.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { node, PROJECT } from "../helpers/processes";
import { isLinux, needs } from "../helpers/system";
import { tree } from "../helpers/tree";

const HERE = path.join(PROJECT, "test/released");

test.each(fs.readdirSync(HERE).filter((name) => name.endsWith(".json")))("the files and the program of %s", (name) => {
  const { files, results } = JSON.parse(fs.readFileSync(path.join(HERE, name), "utf8"));
  const { root } = tree({
    ".git/": "",
    ...Object.fromEntries(Object.entries(files).map(([file, text]) => [file, Buffer.from(text, "latin1")])),
  });
  const program = `./${name.replace(/json$/, "cjs")}`;
  const source = fs.readFileSync(path.join(HERE, program), "utf8");
  needs("Unix paths, and a printenv that takes several names", isLinux || !source.includes("printenv"));
  const script = `require("${program}").use(...process.argv.slice(1)).then((given) => console.log(JSON.stringify(given)))`;
  const { stdout, stderr } = node(["-e", script, PROJECT, root], { cwd: HERE });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual(results);
});
