import fs from "node:fs";
import path from "node:path";

/** Notes each package that goes into a bundle, so that its licence can ship with it. */
export function licenceCollector() {
  const packages = new Set();
  const plugin = {
    name: "licences",
    setup(build) {
      build.onLoad({ filter: /node_modules/ }, ({ path: file }) => {
        const directory = /^.*[/\\]node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0];
        if (directory && file.startsWith(path.resolve("node_modules"))) packages.add(directory);
      });
    },
  };
  const text = () =>
    [...packages]
      .sort()
      .map(notice)
      .join(`\n${"-".repeat(80)}\n\n`);
  return { plugin, text };
}

function notice(directory) {
  const { name, version } = JSON.parse(fs.readFileSync(path.join(directory, "package.json"), "utf8"));
  const file = fs.readdirSync(directory).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is bundled, but has no licence file`);
  return `${name} ${version}\n\n${fs.readFileSync(path.join(directory, file), "utf8")}`;
}
