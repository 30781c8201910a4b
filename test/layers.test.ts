// Holds the shape that docs/architecture.md describes.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { PROJECT } from "./helpers/processes";

/** Lowest first. An area imports only from those before it. */
const AREAS = ["core", "integrations", "toolkit", "cli", "entries"];

const SOURCE = path.join(PROJECT, "src");
const areaOf = (file) => (/^index(?:\.ts)?$/.test(file) ? "entries" : file.split(path.sep)[0]);
const folderOf = (file) => path.dirname(file).split(path.sep).slice(0, 2).join("/");

const files = fs
  .readdirSync(SOURCE, { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => {
    const text = fs.readFileSync(path.join(SOURCE, name), "utf8");
    return {
      name,
      text,
      folder: folderOf(name),
      imports: ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName),
    };
  });

const foldersThat = (holds) => [...new Set(files.filter(holds).map(({ folder }) => folder))].sort();

test("imports point down, so the core imports nothing from the other areas", () => {
  const edges = files.flatMap(({ name, imports }) =>
    imports
      .filter((request) => request.startsWith(".") && !request.endsWith(".json"))
      .map((request) => ({ name, target: path.join(path.dirname(name), request) })),
  );
  const levelOf = (file) => AREAS.indexOf(areaOf(file));
  expect(files.filter(({ name }) => levelOf(name) === -1)).toEqual([]);
  expect(edges.length).toBeGreaterThan(files.length);
  expect(edges.filter(({ name, target }) => levelOf(target) > levelOf(name))).toEqual([]);
});

test("no import leads in a circle, not even one of types", () => {
  const importsOf = new Map(
    files.map(({ name, imports }) => [
      name,
      imports
        .filter((request) => request.startsWith("."))
        .map((request) => path.join(path.dirname(name), `${request}.ts`)),
    ]),
  );
  const circles = [];
  const done = new Set();
  const visit = (name, trail) => {
    if (trail.includes(name)) circles.push([...trail.slice(trail.indexOf(name)), name].join(" -> "));
    else if (!done.has(name)) for (const next of importsOf.get(name) ?? []) visit(next, [...trail, name]);
    done.add(name);
  };
  for (const { name } of files) visit(name, []);
  expect(circles).toEqual([]);
});

test("syntax and edit know no file system", () => {
  const isPure = ({ folder }) => ["core/syntax", "core/edit"].includes(folder);
  expect(
    files.filter(isPure).flatMap(({ imports }) => imports.filter((name) => /^node:fs|read-bytes/.test(name))),
  ).toEqual([]);
});

test("only safe-writes writes files", () => {
  const writes = /\bfs\.(?:write|append|rename|unlink|rm|mkdir|copy|cp|f?chmod|f?truncate|createWrite)/;
  expect(foldersThat(({ text }) => writes.test(text))).toEqual(["core/safe-writes"]);
});
