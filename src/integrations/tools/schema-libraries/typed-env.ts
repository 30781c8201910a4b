import type { Expression } from "../schema-library";
import type { Tool } from "../tool";

const prefixIn = (options: Expression | undefined): string => options?.property("prefix").text ?? "";

/** Our own `typedEnv`, which source uses like any other schema library. */
export const typedEnv: Tool = {
  name: "typedEnv",
  packages: [],
  source: {
    schemaCalls: [
      {
        calls: ["*#typedEnv"],
        schema([shape, options], reader) {
          const prefix = prefixIn(options);
          return reader
            .keysOf(shape)
            .map((key) => (key.name.startsWith(prefix) ? key : { ...key, name: prefix + key.name }));
        },
        convertsValues: true,
        wholeContract([shape, options]) {
          if (shape?.isKnown) return undefined;
          const prefix = prefixIn(options);
          const isCamelCase = options?.property("camelCase").text === "true";
          return (member) => prefix + (isCamelCase ? member.replace(/[A-Z]/g, "_$&").toUpperCase() : member);
        },
      },
    ],
  },
};
