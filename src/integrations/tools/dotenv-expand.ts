// dotenv-expand, and the tools that load files with it after envtree has run.
import { faultFor, type PackageSetUp, type ResolvedValue, type SetUp } from "./set-up";
import type { Tool } from "./tool";

/** The programs that run an application's own code, and so the libraries that it imports. */
export const APP_RUNTIMES = "node tsx ts-node ts-node-dev nodemon bun nest";

/** Unlike Next's loader, dotenv-expand takes no `$1` for a reference. */
const REFERENCE = /(?<!\\)\$(?:\{[^{}]+\}|[A-Za-z_])/;

interface LaterExpansion {
  /** What reads the file, for the message. */
  reader: string;
  /** The programs in which it does so, with spaces between them. */
  programs: string;
  /** The names of the files that it reads. By default that is any in the package's directory. */
  files?: RegExp;
  /** Whether this package has it turned on. */
  isOn?(setUp: PackageSetUp): boolean;
}

/**
 * dotenv-expand 11 to 13 leave a variable alone unless it equals the file's text, and then expand it whatever its quotes.
 * So a value with an escape survives, as envtree has removed the backslash.
 */
export function expandsAfterEnvtree({ reader, programs, files = /./, isOn }: LaterExpansion): SetUp {
  const isCut = ({ ownFile = "", isAsWritten, value }: ResolvedValue): boolean =>
    files.test(ownFile) && isAsWritten && REFERENCE.test(value);
  return {
    advice: 'Use double quotes and a backslash before each $, as in "pa\\$word".',
    // There is nothing to add before a value suffers.
    isDone: () => true,
    faultOf(setUp, values) {
      const isStarted = programs.split(" ").some((program) => setUp.startedWithEnvtree.includes(program));
      const isAfterEnvtree = isStarted || /["']envtree(?:\/load|\/config)["']/.test(setUp.config);
      if (!isAfterEnvtree || isOn?.(setUp) === false) return undefined;
      const message = `${reader} reads the package's file again after envtree, and so cuts at a $ the value of`;
      return faultFor(message, values.filter(isCut));
    },
  };
}

export const dotenvExpand: Tool = {
  name: "dotenv-expand",
  packages: ["dotenv-expand"],
  setUp: {
    ...expandsAfterEnvtree({ reader: "dotenv-expand", programs: APP_RUNTIMES, files: /^\.env$/ }),
    isLibrary: true,
  },
};
