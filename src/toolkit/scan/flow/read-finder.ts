// Walks a module, and into the helpers that it calls, and notes each variable that is read.
import type { AssignmentExpression, Class, IfStatement, Node, TryStatement } from "@babel/types";
import { remember } from "../../../core/support/memo";
import type { SourceLine } from "../../../integrations/tools/schema-library";
import { LazyExpression } from "../schemas/expression";
import { type Validation, validationExportedAs, validationIn } from "../schemas/schema-calls";
import { recordSchemaReads } from "../schemas/schema-reads";
import { ITERATES } from "./built-ins";
import { argumentsOf, DEEPEST_CALL, type Evaluator } from "./evaluator";
import { type AbsenceTest, exitOf, isAssertion, isOptIn, testedForAbsence, throwsOrExits } from "./guards";
import { ENVIRONMENT, getterOf } from "./known-libraries";
import type { Module } from "./module";
import { instanceOf } from "./objects";
import type { ReadLog } from "./read-log";
import { ReadRecorder } from "./read-recorder";
import { assignedNames, functionScope, memberOf, scopeInside } from "./scopes";
import {
  type AbstractValue,
  type Call,
  eachChild,
  type FunctionValue,
  type Lazy,
  type LexicalScope,
  lazily,
  NOTHING,
  ofKind,
  PROBE,
  staticKey,
  unwrapped,
} from "./values";

const TYPE_DECLARATIONS = new Set(["TSInterfaceDeclaration", "TSTypeAliasDeclaration", "TSDeclareFunction"]);
/** What is inside these may not run. */
const BRANCHES = /^(?:Switch|While|DoWhile)/;
/** One file's calls are followed this many times at most, so that no code can make the scan hang. */
const MOST_CALLS = 5000;

/** A file is walked again this often at most, for names that are given the environment by one another. */
const MOST_WALKS = 4;

/** What decides whether the code at a place runs, and whether its failure stops the program. */
interface Context {
  /** `onLoad` is for code that runs whenever the module is loaded, and `onConstruction` for the like in a constructor. */
  runs: "onLoad" | "onConstruction" | "sometimes";
  /** It is inside a `try` that has a `catch`. */
  isCaught: boolean;
  /** Whether it runs only if someone has set a variable. */
  isOptIn(): boolean;
}

const TOP_LEVEL: Context = { runs: "onLoad", isCaught: false, isOptIn: () => false };

export class ReadFinder {
  readonly #evaluator: Evaluator;
  readonly #helpers = new WeakMap<FunctionValue, boolean>();
  #recorder: ReadRecorder;
  /** The functions that the walk has entered through a call. */
  #calls: Node[] = [];
  #callsLeft = MOST_CALLS;
  /** Where each read is as plain as `process.env.KEY`, no call leads to another. */
  #followsCalls = true;
  #context = TOP_LEVEL;
  /** Whether the walk has passed a `return` or `continue` of the present function. */
  #mayHaveReturned = false;
  /** The assignments that give the environment to a name. */
  readonly #aliasings = new Set<Node>();
  /** The functions in whose definitions the walk is. */
  #enclosing: FunctionValue[] = [];
  /** The call in the module's own text that the walk is following, if that is a helper's. */
  #outermostCall: SourceLine | undefined;
  /** The calls that gave a helper an unknown name. They are reported, unless they stand inside another helper. */
  #unresolvedCalls: { place: SourceLine; enclosing: FunctionValue[] }[] = [];

  constructor(evaluator: Evaluator) {
    this.#evaluator = evaluator;
    this.#recorder = this.#newRecorder();
  }

  readsOf({ program, scope, exports }: Module, hasOnlyPlainReads: boolean): ReadLog {
    this.#followsCalls = !hasOnlyPlainReads;
    this.#aliasings.clear();
    for (let walks = 1; ; walks++) {
      const known = this.#aliasings.size;
      [this.#recorder, this.#calls, this.#callsLeft] = [this.#newRecorder(), [], MOST_CALLS];
      [this.#context, this.#mayHaveReturned, this.#enclosing, this.#unresolvedCalls] = [TOP_LEVEL, false, [], []];
      this.#evaluator.beginFile();
      this.#visit(program, scope);
      // Code above such an assignment may run after it.
      if (this.#aliasings.size === known || walks === MOST_WALKS) break;
      this.#evaluator.forgetResults();
    }
    const { log } = this.#recorder;
    const exported = validationExportedAs(exports, this.#evaluator);
    if (exported) recordSchemaReads(exported, scope.placeOf(program), this.#evaluator, log);
    for (const { place, enclosing } of this.#unresolvedCalls.splice(0))
      if (!enclosing.some((one) => this.#isHelper(one))) log.noteDynamicRead(place, "computed-name", false);
    return log;
  }

  /** Whether code that imports a value could read the environment through it. */
  exposesEnvironment(values: AbstractValue[], depth = 0): boolean {
    if (this.#evaluator.environmentsIn(values).length) return true;
    return values.some((value) => {
      if (value.kind === "function" && this.#isHelper(value)) return true;
      if (depth > 1) return false;
      if (value.kind === "function") return this.exposesEnvironment(this.#evaluator.resultOf(value, []), depth + 1);
      const isContainer = value.kind === "object" || value.kind === "class";
      return isContainer && this.exposesEnvironment(this.#evaluator.member([value], undefined), depth + 1);
    });
  }

  #newRecorder(): ReadRecorder {
    return new ReadRecorder(this.#evaluator, {
      isInCall: () => this.#calls.length > 0,
      onUnknownName: () => {
        if (this.#calls.length && this.#outermostCall)
          this.#unresolvedCalls.push({ place: this.#outermostCall, enclosing: [...this.#enclosing] });
      },
    });
  }

  /** Whether a function's arguments choose what it reads. */
  #isHelper(helper: FunctionValue): boolean {
    const known = this.#helpers.get(helper);
    if (known !== undefined || !helper.node.params.length) return known ?? false;
    this.#helpers.set(helper, false);
    const [outer, unresolvedCalls] = [this.#recorder, this.#unresolvedCalls];
    const trial = this.#newRecorder();
    [this.#recorder, this.#unresolvedCalls] = [trial, []];
    this.#follow(
      helper,
      helper.node.params.map(() => () => [PROBE]),
    );
    [this.#recorder, this.#unresolvedCalls] = [outer, unresolvedCalls];
    this.#helpers.set(helper, trial.log.dependsOnArguments);
    return trial.log.dependsOnArguments;
  }

  #visit(node: Node, outer: LexicalScope): void {
    if (node.type === "Identifier" || node.type === "StringLiteral" || node.type === "JSXText") return;
    const scope = scopeInside(node, outer);
    const children = (): void => eachChild(node, (child) => this.#visit(child, scope));
    switch (node.type) {
      case "ImportSpecifier":
        if (scope.names.size) this.#recorder.importedVariable(node.local, scope);
        return;
      case "MemberExpression":
      case "OptionalMemberExpression":
        children();
        this.#recorder.member(node, scope);
        return;
      case "CallExpression":
      case "OptionalCallExpression":
      case "NewExpression":
        this.#call(node, scope);
        return;
      case "AssignmentExpression":
        this.#assignment(node, scope);
        return;
      case "VariableDeclarator":
        children();
        this.#recorder.pattern(node.id, lazily(node.init, scope), scope);
        return;
      case "UnaryExpression":
        if (node.operator === "delete") this.#target(node.argument, scope);
        else children();
        return;
      case "BinaryExpression":
        children();
        if (node.operator === "in")
          this.#recorder.key(this.#evaluator.evaluate(node.right, scope), node.left, true, scope);
        return;
      case "LogicalExpression":
        this.#visit(node.left, scope);
        this.#conditionally(() => this.#visit(node.right, scope));
        if (node.operator !== "&&")
          this.#recorder.fallback(
            this.#evaluator.evaluate(node.left, scope),
            node.right,
            scope,
            node.operator === "||",
          );
        return;
      case "ConditionalExpression":
        this.#conditionally(children);
        this.#recorder.conditionalFallback(node, scope);
        return;
      case "ForInStatement":
        children();
        if (this.#evaluator.environmentsIn(this.#evaluator.evaluate(node.right, outer)).length)
          this.#recorder.log.noteDynamicRead(scope.placeOf(node.right), "listed", false);
        return;
      case "IfStatement":
        this.#if(node, scope);
        return;
      case "TryStatement":
        this.#try(node, scope);
        return;
      case "ReturnStatement":
      case "ContinueStatement":
        children();
        this.#mayHaveReturned = true;
        return;
      case "ThrowStatement":
      case "ExpressionStatement":
        children();
        if (throwsOrExits(node)) this.#recorder.log.noteThrowOrExit();
        return;
      case "ClassDeclaration":
      case "ClassExpression":
        this.#class(node, scope, []);
        return;
      default:
        if ("params" in node && "body" in node) this.#definition({ kind: "function", node, scope });
        else if (BRANCHES.test(node.type)) this.#conditionally(children);
        else if (!TYPE_DECLARATIONS.has(node.type)) children();
    }
  }

  #within(changes: Partial<Context>, visit: () => void): void {
    const outer = this.#context;
    this.#context = { ...outer, ...changes };
    visit();
    this.#context = outer;
  }

  #conditionally(visit: () => void): void {
    this.#within({ runs: "sometimes" }, visit);
  }

  get #runs(): Context["runs"] {
    return this.#mayHaveReturned ? "sometimes" : this.#context.runs;
  }

  #try({ block, handler, finalizer }: TryStatement, scope: LexicalScope): void {
    this.#within(handler ? { runs: "sometimes", isCaught: true } : {}, () => this.#visit(block, scope));
    if (handler) this.#conditionally(() => this.#visit(handler, scope));
    if (finalizer) this.#visit(finalizer, scope);
  }

  #definition(value: FunctionValue): void {
    const { node, scope: outer } = value;
    // The scope is kept, so that a second walk finds what the first saw assigned to the function's own names.
    const scope = remember(outer.children, node, () => functionScope(node, outer, []));
    this.#enclosing.push(value);
    this.#conditionally(() => this.#enter(value, [], scope));
    this.#enclosing.pop();
  }

  #enter({ node, scope: outer }: FunctionValue, args: Lazy[], scope = functionScope(node, outer, args)): void {
    for (const [index, parameter] of node.params.entries()) {
      this.#visit(parameter, scope);
      this.#recorder.pattern(parameter, args[index] ?? NOTHING, scope);
    }
    const mayHaveReturned = this.#mayHaveReturned;
    this.#visit(node.body, scope);
    this.#mayHaveReturned = mayHaveReturned;
  }

  /** Walks a function as one call runs it. Within one outermost call, the same arguments are not tried twice. */
  #follow(callee: FunctionValue, args: Lazy[]): void {
    if (this.#calls.includes(callee.node) || this.#calls.length >= DEEPEST_CALL) return;
    if (!this.#calls.length) this.#recorder.log.followed.clear();
    const call = [this.#runs, ...args.flatMap((value) => [...value(this.#evaluator), "next"])];
    const earlier = remember(this.#recorder.log.followed, callee, () => []);
    if (earlier.some((other) => other.length === call.length && other.every((part, at) => part === call[at]))) return;
    if (this.#callsLeft-- <= 0) return;
    earlier.push(call);
    this.#calls.push(callee.node);
    this.#enter(callee, args);
    this.#calls.pop();
  }

  #class(node: Class, outer: LexicalScope, args: Lazy[]): void {
    const { scope } = instanceOf(node, outer, args);
    for (const part of [node.superClass, ...(node.decorators ?? [])]) if (part) this.#visit(part, outer);
    // A service is built at start-up. A subclass is often one of several drivers or strategies, of which few are in use.
    const runs = this.#runs === "onLoad" && !node.superClass ? "onConstruction" : "sometimes";
    for (const member of node.body.body) {
      if (member.type === "ClassMethod") for (const decorator of member.decorators ?? []) this.#visit(decorator, scope);
      const isConstructor = member.type === "ClassMethod" && member.kind === "constructor";
      this.#within({ runs }, () =>
        isConstructor ? this.#enter({ kind: "function", node: member, scope }, args) : this.#visit(member, scope),
      );
    }
  }

  /** Visits what is written to, which is no read. */
  #target(target: Node, scope: LexicalScope): void {
    const node = unwrapped(target);
    eachChild(node, (child) => this.#visit(child, scope));
    this.#recorder.assignment(node, scope, false);
  }

  #assignment(node: AssignmentExpression, scope: LexicalScope): void {
    const { left, right, operator } = node;
    this.#visit(right, scope);
    if (operator === "=") this.#target(left, scope);
    else {
      this.#visit(left, scope);
      this.#recorder.assignment(unwrapped(left), scope, true);
    }
    if (operator === "??=" || operator === "||=")
      this.#recorder.fallback(this.#evaluator.evaluate(left, scope), right, scope, operator === "||=");
    this.#recorder.pattern(left, lazily(right, scope), scope);
    if (left.type === "MemberExpression") this.#recorder.storing(node, scope);
    if (operator === "+=" || left.type === "MemberExpression") return;
    for (const [name, values] of assignedNames(left, lazily(right, scope), scope)) {
      const owner = scope.declaring(name);
      if (!owner) continue;
      owner.reassigned = (owner.reassigned ?? new Set<string>()).add(name);
      const isAliasing = values.some((value) => this.#evaluator.environmentsIn(value(this.#evaluator)).length);
      if (isAliasing) this.#aliasings.add(node);
      // Any other value that a followed call assigns holds for that call only.
      if (isAliasing || !this.#calls.length) owner.names.get(name)?.push(...values);
    }
  }

  #if(node: IfStatement, scope: LexicalScope): void {
    const { test, consequent, alternate } = node;
    this.#visit(test, scope);
    const isOnLoad = this.#runs === "onLoad";
    const outer = this.#context;
    const optIn = (): boolean => outer.isOptIn() || isOptIn(test, scope, this.#evaluator);
    this.#within({ runs: "sometimes", isOptIn: optIn }, () => this.#visit(consequent, scope));
    if (alternate) this.#conditionally(() => this.#visit(alternate, scope));
    if (isOnLoad || this.#calls.length) this.#guard(node, scope, isOnLoad);
  }

  /** For `if (!value) throw error`, and a helper's `if (!value) return fallback`. */
  #guard({ test, consequent }: IfStatement, scope: LexicalScope, isOnLoad: boolean): void {
    const tests = testedForAbsence(test);
    const [first, another] = tests;
    const exit = first && exitOf(consequent, scope, this.#evaluator);
    if (!first || !exit || exit === "unknown") return;
    // `process.exit` does not make a key required: it is typical of scripts, which are given variables of their own.
    if (exit.statement.type === "ThrowStatement" && isOnLoad) for (const one of tests) this.#noteRequired(one, scope);
    const result = exit.statement.type === "ReturnStatement" && exit.statement.argument;
    if (result && !another && this.#calls.length && unwrapped(result).type === "Identifier")
      this.#recorder.fallback(this.#evaluator.evaluate(first.subject, scope), result, exit.scope, first.includesBlank);
  }

  #noteRequired({ subject, includesBlank }: AbsenceTest, scope: LexicalScope): void {
    const [value, another] = this.#evaluator.evaluate(subject, scope);
    if (value?.kind !== "variable" || another || value.mayBeReplaced) return;
    this.#recorder.log.amend(value, { required: true, ...(includesBlank && { rejectsBlank: true }) });
  }

  #call(node: Call, scope: LexicalScope): void {
    const evaluator = this.#evaluator;
    const callee = unwrapped(node.callee);
    const isMethod = callee.type === "MemberExpression" || callee.type === "OptionalMemberExpression";
    // In `process.env.hasOwnProperty(name)` the member is no variable.
    if (isMethod) eachChild(callee, (child) => this.#visit(child, scope));
    else this.#visit(callee, scope);

    const method = (isMethod && staticKey(callee.property, callee.computed, scope)?.text) || "";
    const iterates = isMethod && ITERATES.has(method);
    for (const argument of node.arguments) {
      const callbacks = iterates ? ofKind(evaluator.evaluate(argument, scope), "function") : [];
      const items = iterates ? [memberOf(lazily(callee.object, scope)), NOTHING, NOTHING] : [];
      if (callbacks[0]?.node === argument) this.#enter(callbacks[0], items);
      else this.#visit(argument, scope);
      for (const callback of callbacks)
        if (callback.node !== argument && this.#isHelper(callback)) this.#follow(callback, items);
    }

    const [subject] = node.arguments;
    if (subject && isAssertion(callee) && this.#runs === "onLoad")
      this.#noteRequired({ subject, includesBlank: true }, scope);
    if (!this.#followsCalls) return;
    const args = argumentsOf(node.arguments, scope);
    const receivesEnvironment = args.some((argument) => this.#holdsEnvironment(argument(evaluator)));
    const callees = (receivesEnvironment ? evaluator.unrestricted : evaluator).calleesOf(node, scope);
    if (!this.#calls.length) this.#outermostCall = receivesEnvironment ? undefined : scope.placeOf(node);
    if (isMethod && method === "startsWith") this.#recorder.prefixTest(evaluator.evaluate(callee.object, scope), args);
    const validation = validationIn(node, scope, callees, evaluator);
    if (validation) this.#validation(validation, node, scope);
    else if (receivesEnvironment && !callees.some(({ kind }) => kind === "function" || kind === "class"))
      this.#recorder.unknownCall(node, scope, callees);
    for (const value of callees) {
      if (value.kind === "function" && (receivesEnvironment || this.#isHelper(value))) this.#follow(value, args);
      else if (value.kind === "class" && receivesEnvironment && !this.#calls.length)
        this.#construct(value.node, value.scope, args);
      const getter = value.kind === "library" && getterOf(value);
      if (getter) this.#recorder.getter(node, scope, getter, this.#runs !== "sometimes");
    }
  }

  #validation({ call, args }: Validation, node: Call, scope: LexicalScope): void {
    const { unrestricted } = this.#evaluator;
    // A function of the repository that has the name of a library's may add options of its own, so it is tried first.
    const wrappers = call.isGeneral ? [] : ofKind(unrestricted.calleesOf(node, scope), "function");
    const before = this.#recorder.log.size;
    for (const wrapper of wrappers) this.#follow(wrapper, args);
    if (this.#recorder.log.size > before) return;
    const { isCaught } = this.#context;
    const known = { ...call, ...(wrappers.length > 0 && { convertsValues: true }), ...(isCaught && { isSafe: true }) };
    recordSchemaReads(
      { call: known, args },
      scope.placeOf(node),
      this.#evaluator,
      this.#recorder.log,
      this.#context.isOptIn(),
    );
    const callbacks = call.callback
      ? new LazyExpression(args[0] ?? NOTHING, unrestricted).property(call.callback).values
      : [];
    for (const callback of ofKind(callbacks, "function")) this.#follow(callback, [() => [ENVIRONMENT]]);
  }

  /** Also as an option, as in `start({ env: process.env })`. */
  #holdsEnvironment(values: AbstractValue[]): boolean {
    const evaluator = this.#evaluator;
    const options = ofKind(values, "object").flatMap(({ entries }) =>
      entries.filter(({ key }) => /env/i.test(key?.text ?? "")),
    );
    return evaluator.environmentsIn([...values, ...options.flatMap(({ value }) => value(evaluator))]).length > 0;
  }

  #construct(node: Class, scope: LexicalScope, args: Lazy[]): void {
    this.#calls.push(node);
    this.#class(node, scope, args);
    this.#calls.pop();
  }
}
