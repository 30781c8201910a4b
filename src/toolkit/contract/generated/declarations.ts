// A contract as TypeScript declarations, for typedEnv() and process.env.
import type { Settings } from "../../../core/resolve/options/settings";
import { typescriptOf } from "../value-types";
import { castMember, contractToGenerate, HEADER, mayBeUnset, member } from "./generated-file";
import { type OwnDeclarations, ownDeclarations } from "./own-declarations";

/** Node's and the frameworks' own types declare these, and a second declaration would clash. */
const DECLARED_ELSEWHERE = ["NODE_ENV", "TZ"];

export function declarationsFor(settings: Settings): { code: string; own: OwnDeclarations } {
  const fields = [...contractToGenerate(settings).fields.values()];
  const own = ownDeclarations(settings);
  // Loading does not apply @default, and an optional key may be empty.
  const raw = fields.flatMap((field) => {
    if (own.coveringAll || own.keys.has(field.key) || DECLARED_ELSEWHERE.includes(field.key)) return [];
    const isOptional = mayBeUnset(field) || field.default !== undefined;
    const type = field.type?.choices ? typescriptOf(field.type) + (isOptional ? ' | ""' : "") : "string";
    return member(field, type, isOptional, "      ");
  });
  const lines = [
    HEADER,
    "export {};",
    "",
    "declare global {",
    "  interface EnvtreeEnv {",
    ...fields.flatMap((field) => castMember(field, "    ")),
    "  }",
    "",
    "  namespace NodeJS {",
    "    interface ProcessEnv {",
    ...raw,
    "    }",
    "  }",
    "}",
    "",
  ];
  return { code: lines.join("\n"), own };
}
