// V8 skims a function when it loads a file, and parses it again at its first call. One in parentheses is parsed once.
// So the build makes a trial load, and puts the functions that it called in parentheses.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";

const TRIAL_FILES = {
  ".git/HEAD": "",
  ".env": '# A comment\nA="a"\n\nB=${A}/b\n',
  ".env.defaults": "C=c\n",
  "app/package.json": '{"dependencies":{"envtree":"*"}}',
};

/** The end offsets of the functions that `node ...args` calls in a file. */
function calledIn(file, args) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "envtree-build-"));
  try {
    for (const [name, text] of Object.entries(TRIAL_FILES)) {
      fs.mkdirSync(path.dirname(path.join(scratch, name)), { recursive: true });
      fs.writeFileSync(path.join(scratch, name), text);
    }
    const coverage = path.join(scratch, "coverage");
    execFileSync(process.execPath, args, { cwd: path.join(scratch, "app"), env: { NODE_V8_COVERAGE: coverage } });
    const scripts = fs
      .readdirSync(coverage)
      .flatMap((name) => JSON.parse(fs.readFileSync(path.join(coverage, name))).result);
    const { functions } = scripts.find(({ url }) => url === pathToFileURL(file).href);
    return new Set(functions.flatMap(({ ranges: [whole] }) => (whole.count ? whole.endOffset : [])));
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

const isDirective = (node) => ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
const usesOuterThis = (node) => /\b(?:this|arguments|super|new\.target)\b/.test(node.getText());

/** Rewrites a bundle. `argsFor` gives Node's arguments for the trial. */
export function compileEagerly(name, argsFor) {
  const file = fs.realpathSync(name);
  const called = calledIn(file, argsFor(file));
  const text = fs.readFileSync(file, "utf8");
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const isCalled = (node) => called.has(node.end);
  const isMoved = (node) => ts.isFunctionDeclaration(node) && node.parent === tree && isCalled(node);

  const withChildren = (node) => {
    let [printed, position] = ["", node.pos];
    node.forEachChild((child) => {
      printed += text.slice(position, child.pos) + print(child);
      position = child.end;
    });
    return printed + text.slice(position, node.end);
  };
  // Node 20 takes the hint from `function` only, so neither from an arrow nor from a method.
  const print = (node) => {
    if (!ts.isArrowFunction(node) || !isCalled(node) || node.modifiers || usesOuterThis(node))
      return withChildren(node);
    const body = ts.isBlock(node.body) ? print(node.body) : `{return(${print(node.body)})}`;
    return `(function(${node.parameters.map(print)})${body})`;
  };

  // A declaration is hoisted and an expression is not, so these go first.
  const moved = tree.statements.filter(isMoved).map((node) => `var ${node.name.text}=(${withChildren(node)});`);
  const rest = tree.statements.filter((node) => !isDirective(node) && !isMoved(node)).map(print);
  fs.writeFileSync(file, [...tree.statements.filter(isDirective).map(print), ...moved, ...rest, ""].join("\n"));
}
