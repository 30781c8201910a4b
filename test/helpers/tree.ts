import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { isWindows, needs } from "./system";

/** Files are text, a Buffer, `{link}`, or a name that ends in "/". */
export function plant(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(name.endsWith("/") ? file : path.dirname(file), { recursive: true });
    if (name.endsWith("/")) continue;
    if (typeof content === "string" && content.startsWith("#!/bin/sh")) needs("a Unix shell", !isWindows);
    if (typeof content.link === "string") link(content.link, file);
    else fs.writeFileSync(file, content);
  }
}

/** Windows lets only some users make a link, and Wine pretends to have made it. */
function link(target, file) {
  try {
    fs.symlinkSync(target, file);
  } catch (error) {
    if (!isWindows || error.code !== "EPERM") throw error;
  }
  needs("symbolic links", fs.lstatSync(file, { throwIfNoEntry: false }));
}

/** Windows keeps a directory for as long as a process that we have just killed is still in it. */
function remove(directory) {
  try {
    fs.rmSync(directory, { recursive: true, force: true });
  } catch (error) {
    if (!isWindows) throw error;
  }
}

/** A real directory for one test. Four empty levels above it keep the default walk from leaving it. */
export function tree(files = {}) {
  // The temporary folder is behind a link on macOS, and may have a short name such as RUNNER~1 on Windows.
  const scratch = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), "envtree-test-")));
  onTestFinished(() => remove(scratch));
  fs.chmodSync(scratch, 0o755);
  const root = path.join(scratch, "1/2/3/4");
  fs.mkdirSync(root, { recursive: true });
  plant(root, files);
  const at = (name = "") => path.join(root, name);
  return {
    root,
    at,
    write: (more) => plant(root, more),
    read: (name = ".env") => fs.readFileSync(at(name), "utf8"),
    bytes: (name = ".env") => fs.readFileSync(at(name)),
    list: (name = "") => fs.readdirSync(at(name)).sort(),
    mode: (name = ".env") => fs.statSync(at(name)).mode & 0o777,
    /** Options that start here, with an empty shell. */
    options: (more = {}) => ({ processEnv: {}, onWarning: () => {}, ...more, cwd: at(more.cwd) }),
  };
}

/** The error that `action` throws. Not throwing fails the test. */
export function thrown(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}

export const isRoot = process.getuid?.() === 0;
export const NOBODY = 65534;
