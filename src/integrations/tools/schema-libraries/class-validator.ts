import type { Tool } from "../tool";

export const classValidator: Tool = {
  name: "class-validator",
  packages: ["class-validator", "class-transformer"],
  source: {
    schemaCalls: [{ calls: ["*#plainToInstance", "*#plainToClass"], schema: 0, input: 1, isGeneral: true }],
    schemas: { modules: /^class-validator$/, decoratedKeys: /^[^a-z]+$/ },
  },
};
