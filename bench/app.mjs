// The start-up fixture: 50 keys, 10 of them with references, and a defaults file, two levels above the app.
import path from "node:path";
import { plant } from "./support.mjs";

const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const plain = numbered(40, (index) => [`KEY_${index}`, `value-number-${index}`]);
const references = numbered(10, (index) => [`URL_${index}`, `https://\${KEY_${index}}/path`]);
const expanded = numbered(10, (index) => [`URL_${index}`, `https://value-number-${index}/path`]);
const defaults = numbered(5, (index) => [`DEFAULT_${index}`, `fallback-${index}`]);

/** What a loader must give, by what it can do. */
export const EXPECTED = {
  plain: Object.fromEntries([...plain, ...references]),
  expanded: Object.fromEntries([...plain, ...expanded]),
  whole: Object.fromEntries([...plain, ...expanded, ...defaults]),
};

const line = ([key, value], index) => (index % 5 ? `${key}=${value}\n` : `\n# About ${key}\n${key}="${value}"\n`);

export function plantApp(root) {
  plant(root, {
    ".git/HEAD": "",
    "package.json": '{"workspaces":["apps/*"]}',
    ".env": [...plain, ...references].map(line).join(""),
    ".env.defaults": defaults.map(line).join(""),
    "apps/web/package.json": '{"name":"web","dependencies":{"envtree":"*"}}',
  });
  return path.join(root, "apps/web");
}
