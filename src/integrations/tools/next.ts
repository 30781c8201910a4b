import { filesOfMode } from "../../core/inherited/known-loaders";
import { inAppDirectory } from "./later-loader";
import { modesFrom } from "./modes";
import { faultFor, holdsReference } from "./set-up";
import type { Tool } from "./tool";

export const next: Tool = {
  name: "Next.js",
  packages: ["next"],
  programs: ["next"],
  browserPrefixes: ["NEXT_PUBLIC_"],
  ownKeys: /^(?:NEXT_TELEMETRY_DISABLED|PORT)$/,
  modeOf: modesFrom({
    defaults: { development: "* dev", production: "build start export analyze experimental-analyze" },
    modeless: "info telemetry typegen upgrade lint internal experimental-test",
  }),
  givenKeys: /^(?:NEXT_(?:RUNTIME|PHASE)$|__NEXT_)/,
  files: { generated: [".next"] },
  laterLoader: {
    filesOf(call) {
      const mode = call.mode?.name === "development" ? "development" : "production";
      return inAppDirectory(call, filesOfMode(call.nodeEnv === "test" ? "test" : mode));
    },
    // The dev server loads the files again once it has started, whatever this variable says.
    offSwitch: ({ mode }) => (mode?.name === "development" ? undefined : ["__NEXT_PROCESSED_ENV", "true"]),
    cutsValuesOf: /./,
  },
  setUp: {
    advice: 'In next.config, import { withEnvtree } from "envtree/next" and export withEnvtree(config).',
    configs: ["next.config.*"],
    isDone: ({ config }) => config.includes("envtree/next"),
    faultOf({ config, calls }, values) {
      const isPlainLoad = /["']envtree(?:\/load|\/config)?["']/.test(config) && !config.includes("envtree/next");
      if (!isPlainLoad || calls.some(({ wrapper }) => wrapper)) return undefined;
      const misread = values.filter(
        ({ ownFile, needsEnvtree, isAsWritten, value }) =>
          ownFile && (needsEnvtree || (isAsWritten && holdsReference(value))),
      );
      return faultFor("Next.js reads the app's files before its config loads envtree, and so misreads", misread);
    },
  },
};
