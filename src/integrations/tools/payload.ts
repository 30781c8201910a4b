import { faultFor, holdsReference } from "./set-up";
import type { Tool } from "./tool";

export const payload: Tool = {
  name: "Payload",
  packages: ["payload"],
  setUp: {
    advice: "Turn its loader off, as in envtree -v __NEXT_PROCESSED_ENV=true -- payload migrate.",
    isLibrary: true,
    isDone: () => true,
    // Its command uses Next's loader, which expands a variable again however its line is written.
    faultOf({ scripts, startedWithEnvtree }, values) {
      if (!startedWithEnvtree.includes("payload") || scripts.includes("__NEXT_PROCESSED_ENV")) return undefined;
      const cut = values.filter(({ ownFile, value }) => ownFile && holdsReference(value));
      return faultFor("payload reads the package's files again after envtree, and so cuts at a $ the value of", cut);
    },
  },
};
