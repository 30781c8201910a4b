// A user's project, with the built package in its node_modules.
import fs from "node:fs";
import path from "node:path";
import { PROJECT } from "../test/helpers/processes";
import { tree } from "../test/helpers/tree";

export const manifestIn = (directory) => JSON.parse(fs.readFileSync(path.join(directory, "package.json"), "utf8"));

/** Copies what `npm install` would, without the registry. A link would let a tool find our devDependencies. */
export function copyEnvtreeTo(root) {
  const modules = path.join(root, "node_modules");
  fs.rmSync(path.join(modules, "envtree"), { recursive: true, force: true });
  for (const name of ["package.json", ...manifestIn(PROJECT).files]) {
    fs.cpSync(path.join(PROJECT, name), path.join(modules, "envtree", name), { recursive: true });
  }
  const dependencies = new Set(Object.keys(manifestIn(PROJECT).dependencies));
  for (const name of dependencies) {
    const source = path.join(PROJECT, "node_modules", name);
    fs.cpSync(source, path.join(modules, name), { recursive: true });
    for (const further of Object.keys(manifestIn(source).dependencies ?? {})) dependencies.add(further);
  }
}

/** A repository for one test, which depends on envtree. */
export function project(files) {
  const directory = tree({ ".git/": "", "package.json": "{}", ...files });
  copyEnvtreeTo(directory.root);
  return directory;
}

/** The code block of a page in docs that holds a text, so that a recipe is run as it is written. */
export function recipe(text, name = "frameworks.md") {
  const page = fs.readFileSync(path.join(PROJECT, "docs", name), "utf8");
  const blocks = [...page.matchAll(/^```\w*\n(.*?)^```/gms)].map(([, code]) => code);
  const found = blocks.filter((code) => code.includes(text));
  if (found.length !== 1) throw new Error(`${found.length} code blocks of the page hold "${text}"`);
  return found[0];
}
