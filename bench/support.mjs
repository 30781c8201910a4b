import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const installed = (name) => path.join(import.meta.dirname, "node_modules", name);
export const BIN = installed("envtree/dist/cli.js");

export function plant(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}

/** A shell can slow every start of Node, as NODE_EXTRA_CA_CERTS does, and that flatters each ratio to `node -e 0`. */
const env = process.argv.includes("--shell") ? process.env : { PATH: process.env.PATH };

/** A fresh process. A failure ends the benchmark. */
export function node(args, cwd) {
  const start = performance.now();
  const options = { cwd, env, encoding: "utf8", maxBuffer: 2 ** 26 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return { milliseconds, stdout };
}

export function median(numbers) {
  return numbers.toSorted((one, other) => one - other)[numbers.length >> 1];
}

/** Runs each measure once a round, in an order that turns, so that drift hits all alike. The first round warms the disk. */
export function interleave(measures, rounds) {
  const names = Object.keys(measures);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      const sample = measures[name]();
      if (round) samples[name].push(sample);
    }
  }
  return samples;
}

export function medians(measures, rounds) {
  return Object.entries(interleave(measures, rounds)).map(([name, samples]) => [name, median(samples)]);
}

/** As Markdown, for docs/performance.md. */
export function printTable(titles, rows) {
  const cell = (value) => (typeof value === "number" ? value.toFixed(value < 10 ? 2 : 1) : value);
  const lines = [titles, titles.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`);
  console.log(`\n${lines.join("\n")}`);
}
