import { faultFor, holdsReference } from "./set-up";
import type { Tool } from "./tool";

const DOCKER_FORMAT =
  /\benvtree\b[^&|;\n]*\bprint\b[^&|;\n]*--format[ =]docker\b[^&|;\n>]*>\s*["']?(?:\.\/)?([\w./-]+)/g;

export const compose: Tool = {
  name: "Docker Compose",
  packages: [],
  setUp: {
    advice:
      "Give env_file a new file that git ignores, and write it with envtree print --format dotenv > .env.compose.",
    configs: ["compose.yaml", "compose.yml", "docker-compose.yaml", "docker-compose.yml"],
    isDone: ({ config, scripts }) => !/^\s*env_file:/m.test(config) || /\benvtree\b.*\bprint\b/.test(scripts),
    faultOf({ config, scripts }, values) {
      // With `format: raw`, Compose reads a file as `docker run` does.
      if (/\bformat:\s*["']?raw/.test(config)) return undefined;
      const named = config.split(/[\s"',[\]]+/).map((word) => word.replace(/^\.\//, ""));
      const isRead = [...scripts.matchAll(DOCKER_FORMAT)].some(([, file = ""]) => named.includes(file));
      const cut = values.filter(({ value }) => isRead && holdsReference(value));
      return faultFor("Compose expands the file that --format docker writes, and so cuts at a $ the value of", cut);
    },
  },
};
