// Looks globals and imports up in what the files of src/integrations/tools say about them.
import type { Identifier, Node } from "@babel/types";
import { remember } from "../../../core/support/memo";
import { TOOLS } from "../../../integrations/tools/all-tools";
import type { Api, Getter, SchemaCall } from "../../../integrations/tools/source-reads";
import { type AbstractValue, type Environment, type Lazy, type Library, named, type Text } from "./values";
import { upperCaseOnly } from "./wrappers";

export const SOURCE_READS = TOOLS.flatMap(({ source }) => source ?? []);

const ENVIRONMENTS = SOURCE_READS.flatMap(({ environments = [] }) => environments);
const RETURN_ENVIRONMENT = SOURCE_READS.flatMap(({ returnsEnvironment = [] }) => returnsEnvironment);
const VARIABLES = SOURCE_READS.flatMap(({ variables = [] }) => variables);
const GETTERS = SOURCE_READS.flatMap(({ getters = [] }) => getters);
const SCHEMA_CALLS = SOURCE_READS.flatMap(({ schemaCalls = [] }) => schemaCalls);
const ENVIRONMENT_TYPES = SOURCE_READS.flatMap(({ environmentTypes = [] }) => environmentTypes);
const SERVICES = SOURCE_READS.flatMap(({ services = [] }) => services);

const GLOBAL_OBJECTS = ["globalThis", "global", "window", "self"];

export const ENVIRONMENT: Environment = { kind: "environment" };
const BINDINGS: Environment = { kind: "environment", isBinding: true, naming: upperCaseOnly((member) => member) };

/** The source of a regular expression for a text in which `*` stands for `any`. */
export const patternOf = (glob: string, any: string): string => glob.replace(/[$.]/g, "\\$&").replaceAll("*", any);

export function partsOf(api: Api): { module: string; path: string } {
  const [path = "", module = ""] = api.split("#").reverse();
  return { module, path };
}

const isFromAnyModule = ({ calls }: SchemaCall): boolean => calls.some((api) => partsOf(api).module === "*");

function matcherOf(apis: readonly Api[]): RegExp {
  const pathsByModule = new Map<string, string[]>();
  for (const { module, path } of apis.map(partsOf))
    remember(pathsByModule, module, () => []).push(patternOf(path, ".*"));
  // Every call in a repository is tested, so each module's part of the pattern is there only once.
  const patterns = [...pathsByModule].map(([module, paths]) => {
    const start = module === "*" ? ".*[#.]" : `${patternOf(module, "[^#]*")}#`;
    return `${start}(?:${paths.join("|")})`;
  });
  return new RegExp(`^(?:${patterns.join("|")})$`);
}

/** A CommonJS module and its default export have the same members. */
function apiOf(value: Library): Api {
  return `${value.module}#${pathOf(value).replace(/^default\./, "") || "default"}`;
}

function finderAmong<Row extends { calls: readonly Api[] }>(rows: Row[]): (callee: Library) => Row | undefined {
  const any = matcherOf(rows.flatMap(({ calls }) => calls));
  const matchers = rows.map(({ calls }) => matcherOf(calls));
  return (callee) => {
    const api = apiOf(callee);
    return any.test(api) ? rows[matchers.findIndex((matcher) => matcher.test(api))] : undefined;
  };
}

export const getterOf = finderAmong<Getter>(GETTERS);
/** A name that a certain module exports goes before the same name from any module. */
export const schemaCallOf = finderAmong<SchemaCall>(
  SCHEMA_CALLS.toSorted((one, other) => Number(isFromAnyModule(one)) - Number(isFromAnyModule(other))),
);
export const returnsEnvironment = finderAmong([{ calls: RETURN_ENVIRONMENT }]);
const isEnvironment = finderAmong([{ calls: ENVIRONMENTS }]);
const isBindings = finderAmong([{ calls: SOURCE_READS.flatMap(({ bindings }) => bindings?.environment ?? []) }]);
const isVariable = finderAmong([{ calls: VARIABLES }]);

/** A name's value, with what its type says: a service is injected by its type, and an environment may be known by it. */
export function withDeclaredType(node: Node, value: Lazy): Lazy {
  const name = typeNameOf(node)?.name;
  if (!name) return value;
  if (SERVICES.includes(name)) {
    const service = library("", name);
    return () => [service];
  }
  if (!ENVIRONMENT_TYPES.includes(name)) return value;
  return (evaluator) => {
    const given = value(evaluator);
    return given.length ? given : [ENVIRONMENT];
  };
}

/** The last part of the name of a declaration's type. */
export function typeNameOf(node: Node): Identifier | undefined {
  const annotation = "typeAnnotation" in node ? node.typeAnnotation : undefined;
  const type = annotation?.type === "TSTypeAnnotation" ? annotation.typeAnnotation : undefined;
  if (type?.type !== "TSTypeReference") return undefined;
  return type.typeName.type === "Identifier" ? type.typeName : type.typeName.right;
}

/** What an export such as `module#name` stands for. */
export function valueOfApi(api: Api): AbstractValue {
  const { module, path } = partsOf(api);
  return memberOfLibrary(library(module), named(path));
}

export function isService(value: Library): boolean {
  return SERVICES.includes(pathOf(value));
}

export function library(module: string, ...names: string[]): Library {
  return { kind: "library", module, steps: names.map((name) => ({ name })) };
}

export function pathOf({ steps }: Library): string {
  return steps.map(({ name }) => name).join(".");
}

export function memberOfLibrary(owner: Library, { text: name, place }: Text): AbstractValue {
  const { module, steps } = owner;
  const member: Library = { kind: "library", module, steps: [...steps, { name }] };
  // Most members are methods in a chain of calls, which is never an environment.
  if (steps.some(({ args }) => args)) return member;
  if (!module && GLOBAL_OBJECTS.includes(pathOf(owner))) return library("", name);
  if (isBindings(member)) return BINDINGS;
  if (isEnvironment(member))
    return steps[0]?.name === "import.meta" ? { kind: "environment", isImportMeta: true } : ENVIRONMENT;
  return !steps.length && isVariable(member) && !getterOf(member) ? { kind: "variable", name, place } : member;
}

export function withCall(callee: Library, args: Lazy[]): Library {
  const name = callee.steps.at(-1)?.name ?? "";
  return { ...callee, steps: [...callee.steps.slice(0, -1), { name, args }] };
}
