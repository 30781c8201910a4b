// Times one call on a file of many keys, a fifth with references, and checks its result.
const assert = require("node:assert/strict");
const fs = require("node:fs");

const [work, count] = [process.argv[2], Number(process.argv[3])];
const WORK = {
  resolve() {
    const { resolve } = require("envtree");
    return [
      () => resolve(),
      ({ env }) =>
        assert.deepEqual([Object.keys(env).length, env[`KEY_${count - 1}`]], [count, `value-${count - 2}/x`]),
    ];
  },
  setMany() {
    const { EnvDocument } = require("envtree/edit");
    const text = fs.readFileSync(".env", "utf8");
    // Half of the keys are in the file, and half are new.
    const changes = Object.fromEntries(
      Array.from({ length: count }, (_, index) => [`KEY_${index * 2}`, `new ${index}`]),
    );
    return [
      () => EnvDocument.parse(text).setMany(changes),
      (document) => assert.deepEqual([document.keys().length, document.get("KEY_2")], [count * 1.5, "new 1"]),
    ];
  },
};

const [call, check] = WORK[work]();
const before = process.memoryUsage.rss();
const start = performance.now();
const result = call();
const milliseconds = performance.now() - start;
const megabytes = (process.resourceUsage().maxRSS * 1024 - before) / 2 ** 20;
check(result);
console.log(JSON.stringify({ milliseconds, megabytes }));
