// Objects that the user's code builds over the environment: a Proxy, or a copy that is made name by name.

import type { SourceLine } from "../../../integrations/tools/schema-library";
import type { Naming } from "../../../integrations/tools/source-reads";
import {
  type AbstractValue,
  type Environment,
  type FlowEvaluator,
  type Lazy,
  type List,
  type ListedName,
  named,
  ofKind,
  onlyText,
  UNKNOWN_PART,
} from "./values";

/** Stands for the member that a Proxy is asked for. Its letter shows whether the code makes capitals of it. */
const ANY_MEMBER = "\u0001m";

/** A wrapper is also asked for members such as `then` and `toJSON`, so only a name in capitals is a variable. */
export function upperCaseOnly(naming: Naming): Naming {
  return (member) => {
    const name = naming(member);
    return name && !/[a-z]/.test(name) ? name : undefined;
  };
}

/** If the `get` trap reads the variable that it is asked for, a Proxy is that environment under its target's members. */
export function proxyResult(target: Lazy, handler: Lazy, evaluator: FlowEvaluator): AbstractValue[] {
  const traps = ofKind(evaluator.member(handler(evaluator), named("get")), "function");
  const results = traps.flatMap((trap) => evaluator.resultOf(trap, [target, () => [named(ANY_MEMBER)]]));
  const variable = ofKind(results, "variable").find(({ name }) => name.toLowerCase().includes(ANY_MEMBER));
  const targets = target(evaluator);
  if (!variable) return targets;
  const { name, isImportMeta, isBinding } = variable;
  const naming = upperCaseOnly((member) =>
    name.replace(ANY_MEMBER, () => member).replace(ANY_MEMBER.toUpperCase(), () => member.toUpperCase()),
  );
  const environment: Environment = { kind: "environment", naming, isImportMeta, isBinding };
  const own = ofKind(targets, "object").flatMap(({ entries }) => entries.filter(({ key }) => key));
  return [{ kind: "object", entries: [{ value: () => [environment] }, ...own] }];
}

export function listedNames(values: AbstractValue[], listedAt: SourceLine, evaluator: FlowEvaluator): ListedName[] {
  return evaluator
    .environmentsIn(values)
    .map((environment) => ({ kind: "listedName", environment, listedAt, removed: "" }));
}

/** The result of `map` or `reduce` on the names or entries of the environment. */
export function listingResult(
  listing: List,
  method: string,
  [callback]: Lazy[],
  evaluator: FlowEvaluator,
): AbstractValue[] {
  const call = (args: Lazy[]): AbstractValue[] =>
    ofKind(callback?.(evaluator) ?? [], "function").flatMap((one) => evaluator.resultOf(one, args));
  if (method === "map") return [{ ...listing, items: [() => call(listing.items)] }];
  return method === "reduce" ? call([() => [], ...listing.items]) : [];
}

/** Of the ways to change a name, only cutting off its start is followed. */
export function withoutPrefix(
  name: ListedName,
  method: string,
  args: Lazy[],
  evaluator: FlowEvaluator,
): AbstractValue[] {
  const [first = [], second] = args.map((argument) => argument(evaluator));
  const without = (start = UNKNOWN_PART): AbstractValue[] => [{ ...name, removed: name.removed + start }];
  if (method === "replace") return second && onlyText(second) === "" ? without(onlyText(first)) : [];
  return (method === "slice" || method === "substring") && !second ? without(ofKind(first, "text")[0]?.lengthOf) : [];
}

/** The environments that an object is a copy of, if these are the keys that it is given. */
export function environmentCopies(keys: AbstractValue[]): Environment[] {
  return ofKind(keys, "listedName").map(({ environment, listedAt, removed }) => {
    const { naming = (member) => member } = environment;
    return { ...environment, listedAt, naming: upperCaseOnly((member) => naming(removed + member)) };
  });
}
