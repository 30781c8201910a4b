// What JavaScript's own functions do to the values that we follow.

import type { SourceLine } from "../../../integrations/tools/schema-library";
import { memberOf } from "./scopes";
import {
  type AbstractValue,
  type FlowEvaluator,
  type Lazy,
  markedAsReplaceable,
  NOTHING,
  named,
  ofKind,
  PROBE,
  textAt,
  UNKNOWN_PART,
} from "./values";
import { environmentCopies, listedNames, listingResult, proxyResult, withoutPrefix } from "./wrappers";

/** Array methods that pass each item to a callback. */
export const ITERATES = new Set(["map", "flatMap", "forEach", "filter", "some", "every", "find", "findLast"]);

export const LISTS_MEMBERS = new Set(["Object.keys", "Object.values", "Object.entries"]);
/** Their second argument is a key of their first. */
export const TAKES_KEY = new Set([
  "Reflect.get",
  "Reflect.has",
  "Object.hasOwn",
  "Object.prototype.hasOwnProperty.call",
]);
/** The global functions that hide no read when they are given the environment. */
export const READS_NO_VARIABLE =
  /^(?:Object\.(?!keys|values|entries)|Reflect\.|console\.|(?:Proxy|structuredClone|Boolean)$)/;

const KEEPS_ITEMS = new Set(["filter", "slice", "sort", "toSorted", "reverse", "toReversed", "values"]);
const KEEPS_VALUE = new Set(["trim", "toString", "toLowerCase", "toUpperCase"]);
const RETURNS_ARGUMENT = new Set(
  "Object.freeze Object.seal structuredClone Array.from Set String Number parseInt parseFloat".split(" "),
);

/** The result of a global function such as `Object.keys`, if it is one that we know. */
export function globalResult(
  path: string,
  args: Lazy[],
  place: SourceLine,
  evaluator: FlowEvaluator,
): AbstractValue[] | undefined {
  const [first = NOTHING, second = NOTHING] = args;
  if (path === "Proxy") return proxyResult(first, second, evaluator);
  if (path === "Reflect.get")
    return ofKind(second(evaluator), "text").flatMap((key) => evaluator.member(first(evaluator), key));
  if (path === "Object.fromEntries") {
    const copies = environmentCopies(evaluator.member(memberOf(first)(evaluator), named("0")));
    return copies.length ? copies : undefined;
  }
  if (RETURNS_ARGUMENT.has(path.replace(/^Number\./, ""))) return first(evaluator);
  if (path === "Object.assign") return [{ kind: "object", entries: args.map((value) => ({ value })) }];
  if (!LISTS_MEMBERS.has(path)) return undefined;
  const objects = first(evaluator);
  const names = path === "Object.values" ? [] : listedNames(objects, place, evaluator);
  if (names.length) {
    const item: Lazy = () => (path === "Object.keys" ? names : [{ kind: "list", items: [() => names] }]);
    return [{ kind: "list", items: [item], isListing: true }];
  }
  const entries = ofKind(objects, "object").flatMap((object) => object.entries);
  if (!entries.some(({ key }) => key)) return objects.some(({ kind }) => kind === "probe") ? objects : undefined;
  const items = entries.flatMap(({ key, value }): Lazy | [] => {
    if (!key) return [];
    if (path === "Object.entries") return () => [{ kind: "list", items: [() => [key], value] }];
    return path === "Object.keys" ? () => [key] : value;
  });
  return [{ kind: "list", items }];
}

/** The result of a method of an array or a string, if it is one that we know. */
export function methodResult(
  owner: AbstractValue,
  method: string,
  args: Lazy[],
  evaluator: FlowEvaluator,
): AbstractValue[] {
  if (owner.kind === "listedName") return withoutPrefix(owner, method, args, evaluator);
  if (owner.kind === "list" && owner.isListing && !KEEPS_ITEMS.has(method))
    return listingResult(owner, method, args, evaluator);
  if (owner.kind === "list" && method === "concat")
    return [{ ...owner, items: [...owner.items, ...args.map(memberOf)] }];
  if (owner.kind === "list") return KEEPS_ITEMS.has(method) ? [owner] : [];
  if (owner.kind === "text" && method === "toUpperCase") return [{ ...owner, text: owner.text.toUpperCase() }];
  if (owner.kind === "text" && method === "toString") return [owner];
  if (owner.kind === "variable" && method === "split") return markedAsReplaceable([owner]);
  if (owner.kind === "variable") return KEEPS_VALUE.has(method) ? [owner] : [];
  return owner.kind === "probe" && (KEEPS_ITEMS.has(method) || KEEPS_VALUE.has(method)) ? [owner] : [];
}

/** More combinations than this are no list of names that someone wrote. */
const MOST_TEXTS = 200;

/** Each text that the parts of a template or a sum can make. */
export function concatenations(parts: AbstractValue[][]): AbstractValue[] {
  if (parts.some((part) => part.some(({ kind }) => kind === "probe"))) return [PROBE];
  const place = parts.flatMap((part) => ofKind(part, "text"))[0]?.place;
  if (!place) return [];
  let texts = [""];
  for (const part of parts) {
    const known = ofKind(part, "text").map(({ text }) => text);
    const endings = known.length && known.length * texts.length <= MOST_TEXTS ? known : [UNKNOWN_PART];
    texts = texts.flatMap((text) => endings.map((ending) => text + ending));
  }
  return texts.map((text) => textAt(text, place));
}
