import { filesOfMode } from "../../core/inherited/known-loaders";
import { CommandLine } from "./command-line";
import { inAppDirectory } from "./later-loader";
import { isAlwaysWrapped } from "./set-up";
import type { Tool } from "./tool";

const IS_PRODUCTION = new Map<string, (line: CommandLine, words: string[]) => boolean>([
  ["start", (line) => line.has("--no-dev")],
  ["export", (line) => !line.has("--dev")],
  ["export:web", (line) => !line.has("--dev")],
  ["export:embed", (_, words) => new CommandLine(words, "--dev").value("--dev") === "false"],
  ["serve", () => true],
  ["run:android", (line) => !/^debug(?:optimized)?$/i.test(line.value("--variant") ?? "debug")],
  ["run:ios", (line) => !(line.value("--configuration") ?? "Debug").includes("Debug")],
]);

export const expo: Tool = {
  name: "Expo",
  packages: ["expo"],
  programs: ["expo"],
  browserPrefixes: ["EXPO_PUBLIC_"],
  givenKeys: /^EXPO_(?:OS|BASE_URL|SERVER)$/,
  modeOf(words) {
    const line = new CommandLine(words, "--variant --configuration");
    const [subcommand = "start"] = line.operands;
    const isProduction = IS_PRODUCTION.get(subcommand)?.(line, words);
    return isProduction === undefined ? undefined : { name: isProduction ? "production" : "development", subcommand };
  },
  laterLoader: {
    // Older versions keep a NODE_ENV that is already set.
    filesOf: (call) =>
      inAppDirectory(call, [call.mode?.name ?? "development", call.nodeEnv ?? []].flat().flatMap(filesOfMode)),
    offSwitch: () => ["EXPO_NO_DOTENV", "1"],
  },
  setUp: {
    advice: "Start Expo through envtree in each script, as in envtree -- expo start.",
    isDone: isAlwaysWrapped,
  },
};
