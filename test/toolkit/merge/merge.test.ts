import { spawnSync } from "node:child_process";
import { createECDH } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EnvText } from "../../../src/core/edit/env-text";
import { resolveSettings } from "../../../src/core/resolve/options/settings";
import { Keyring } from "../../../src/core/secrets/encryption/keyring";
import { encryptValue } from "../../../src/core/secrets/encryption/public-key";
import { parseText } from "../../../src/core/syntax/value";
import { EncryptedValues } from "../../../src/toolkit/merge/encrypted-values";
import { mergeThreeWay } from "../../../src/toolkit/merge/merge";
import { joined, runs } from "../../helpers/arbitraries";
import { tree } from "../../helpers/tree";

const settings = resolveSettings({ processEnv: {} });

function merge(base, ours, theirs, using = settings, byLines = undefined) {
  const texts = { base: new EnvText(base), ours: new EnvText(ours), theirs: new EnvText(theirs) };
  const { envText, conflicts } = mergeThreeWay(texts, new EncryptedValues(texts, using), byLines);
  return { text: String(envText), conflicts };
}

/** In the tables a bar ends a line. */
const lines = (text) => text.replaceAll("|", "\n");
const marked = (ours, theirs) => `<<<<<<< ours|${ours}=======|${theirs}>>>>>>> theirs|`;

describe("a clean merge", () => {
  test.each([
    ["both add at the end", "A=1|", "A=1|B=2|", "A=1|C=3|", "A=1|B=2|C=3|"],
    ["one deletes the last comment, one adds below it", "URL=|# STRIPE=|", "URL=|", "URL=|# STRIPE=|N=|", "URL=|N=|"],
    ["both add the file", "", "# top|A=1|B=2|", "# top|A=1|C=3|", "# top|A=1|B=2|C=3|"],
    ["neighbours change", "A=1|B=1|", "A=2|B=1|", "A=1|B=2|", "A=2|B=2|"],
    ["each removes a key", "# a|A=1|# b|B=1|C=1|", "# b|B=1|C=1|", "# a|A=1|C=1|", "C=1|"],
    ["both make one change, in other quotes", "A=1|", "A=2|", 'A="2"|', "A=2|"],
    ["one changes the quotes, one the value", "A=1|", "A='1'|", "A=2|", "A=2|"],
    [
      "one changes the value, one the comments",
      "# a|A=1 # x|",
      "# a|A=2 # x|",
      "# b|export A=1 # y|",
      "# b|export A=2 # y|",
    ],
    ["a value comes before a comment that had none", "A=# x|", "A=# y|", "A=1 # x|", "A=1 # y|"],
    ["both add a comment", "A=1|", "# one|A=1|", "# two|A=1|", "# one|# two|A=1|"],
    ["a new key keeps its place and comment", "A=1|C=1|", "A=2|C=1|", "A=1|# b|B=1|C=1|", "A=2|# b|B=1|C=1|"],
    ["an annotation stays with its key", "K=1|", "# @plain|K=1|", "N=1|K=1|", "N=1|# @plain|K=1|"],
    ["a key stays in its group", "A=1|", "A=1||# new|N=1|", "A=1|A2=1|", "A=1|A2=1||# new|N=1|"],
    ["both add below a heading", "# top||A=1|", "# top||B=1|A=1|", "# top||C=1|A=1|", "# top||B=1|C=1|A=1|"],
    ["they sort, we add", "C=1|# a|A=1|", "C=1|D=1|# a|A=2|", "# a|A=1|C=1|", "# a|A=2|C=1|D=1|"],
    ["they rename", "# a|A=1|B=1|", "# a|A=1|B=2|", "# a|N=1|B=1|", "# a|N=1|B=2|"],
    ["a mark on a removed key does not reach the next", "A=1|B=1|", "B=1|", "# @plain|A=1|B=1|", "# @plain||B=1|"],
    ["one side builds on a key", "A=1|B=1|", "A=1|B=2|", "A=1|B=1|A=${A}x|", "A=1|B=2|A=${A}x|"],
    ["a value has several lines", 'K="a|b"|', 'K="a|b"|B=1|', 'K="a|c"|', 'K="a|c"|B=1|'],
    ["the last line has no end", "A=1", "A=1|B=1", "A=1|C=1", "A=1|B=1|C=1"],
    ["we have CRLF and a byte-order mark", "A=1|", "\ufeffA=1\r|B=1\r|", "A=2|", "\ufeffA=2\r|B=1\r|"],
  ])("%s", (_name, base, ours, theirs, merged) => {
    expect(merge(lines(base), lines(ours), lines(theirs))).toEqual({ text: lines(merged), conflicts: [] });
  });
});

describe("a conflict", () => {
  test.each([
    ["both change a value", "# a|A=1|", "# a|A=2|", "# a|A=3|B=1|", `# a|${marked("A=2|", "A=3|")}B=1|`],
    ["both add a key", "", "A=2", "A=3", marked("A=2|", "A=3|")],
    ["one changes, one removes", "# a|A=1|", "", "# a|A=3|", marked("", "# a|A=3|")],
    ["one renames, one removes", "A=1|B=1|", "N=1|B=1|", "B=1|", `${marked("N=1|", "")}B=1|`],
    [
      "one renames and sorts, one removes",
      "Z=a-secret|B=1|C=1|",
      "B=1|C=1|",
      "B=1|C=1|D=a-secret|",
      `B=1|C=1|${marked("", "D=a-secret|")}`,
    ],
    ["one comments a key out, one removes it", "A=1|", "", "# A=1|", marked("", "# A=1|")],
    ["one uncomments a key, one removes it", "# A=|", "A=|", "", marked("A=|", "")],
    ["one rewrites a comment, one removes it", "# A=|B=1|", "B=1|", "# A=x|B=1|", `${marked("", "# A=x|")}B=1|`],
    ["a later line would hide a change", "A=1|", "A=1|A=2|", "A=3|", marked("A=1|A=2|", "A=3|")],
    ["both change what a # cuts off", "A=a#1|", "A=a#2|", "A=a#3|", marked("A=a#2|", "A=a#3|")],
    ["both rewrite a comment", "# a|A=1|", "# b|A=1|", "# c|A=2|", `${marked("# b|", "# c|")}A=2|`],
    ["both rewrite the comment of a value", "A=1 # a|", "A=1 # b|", "A=1 # c|", marked("A=1 # b|", "A=1 # c|")],
    ["both add lines that are no assignments", "", "use nix|", "use node|", marked("use nix|", "use node|")],
    ["a word stands above a line of =", "", "fi|====|", "A=1|", marked("fi|====|", "A=1|")],
    ["an open quote would swallow a key", "", 'A="x|', 'B=y"|', marked('A="x|', 'B=y"|')],
  ])("%s", (_name, base, ours, theirs, merged) => {
    const { text, conflicts } = merge(lines(base), lines(ours), lines(theirs));
    expect([text, conflicts.length]).toEqual([lines(merged), 1]);
  });
});

/** The text that a person gets by keeping one side of each conflict. */
const resolved = (text, side) =>
  text.replace(/<{7} ours\n([\s\S]*?)={7}\n([\s\S]*?)>{7} theirs\n/g, side === "ours" ? "$1" : "$2");

test("each key gets the value of the side that changed it, or both values in a conflict, and no new comment is lost", () => {
  const key = fc.constantFrom(..."ABCDEF");
  const value = fc.constantFrom("", "1", "2", "two words", "'a#b'", '"x\ny"');
  const line = fc.oneof(
    { weight: 3, arbitrary: fc.tuple(key, value).map((pair) => pair.join("=")) },
    fc.constantFrom("", "# note", "# A=old", "# @secret"),
  );
  const edit = fc.tuple(fc.constantFrom("add", "comment", "replace", "remove", "move"), fc.nat(), line);
  const edited = (base, edits, side) => {
    const result = [...base];
    for (const [index, [kind, place, text]] of edits.entries()) {
      const at = place % (result.length + 1);
      if (kind === "move") result.unshift(...result.splice(at, 1));
      else if (kind === "comment") result.splice(at, 0, `# ${side} ${index}.`);
      else result.splice(at, kind === "add" ? 0 : 1, ...(kind === "remove" ? [] : [text]));
    }
    return result;
  };
  const edits = fc.array(edit, { maxLength: 4 });
  const property = fc.property(fc.array(line, { maxLength: 8 }), edits, edits, (start, mine, yours) => {
    const sides = [start, edited(start, mine, "mine"), edited(start, yours, "yours")];
    const texts = sides.map((side) => side.map((one) => `${one}\n`).join(""));
    const { text, conflicts } = merge(...texts);
    const [base, ours, theirs] = texts.map(parseText);
    const [asOurs, asTheirs] = ["ours", "theirs"].map((side) => parseText(resolved(text, side)));
    // Only a comment that is there several times may be impossible to place, so that both versions are kept whole.
    const isWhole = conflicts[0]?.cause === "cannot combine";
    const repeatsComment = (side) => side.some((one, index) => one.startsWith("#") && side.indexOf(one) < index);
    if (isWhole) expect(sides.some(repeatsComment)).toBe(true);
    for (const name of "ABCDEF") {
      const isOpen = isWhole || conflicts.some((one) => one.key === name && one.cause !== "comments differ");
      const changed = ours[name] === base[name] ? theirs[name] : ours[name];
      expect([asOurs[name], asTheirs[name]]).toEqual(isOpen ? [ours[name], theirs[name]] : [changed, changed]);
      if (new Set([base[name], ours[name], theirs[name]]).size === 3) expect(isOpen).toBe(true);
    }
    for (const comment of sides.flat().filter((one) => /^# (?:mine|yours)/.test(one)))
      expect(text.split(comment)).toHaveLength(2);
    expect(text.includes("<<<<<<<")).toBe(conflicts.length > 0);
    expect(merge(texts[0], texts[1], texts[0]).text).toBe(texts[1]);
    expect(merge(texts[0], texts[1], texts[1]).text).toBe(texts[1]);
  });
  fc.assert(property, runs(1000));
});

describe("compared with git merge-file", () => {
  const both = ({ at, write }, base, ours, theirs) => {
    write({ base, ours, theirs });
    const git = spawnSync("git", ["merge-file", "-p", ...["-Lours", "-Lbase", "-Ltheirs", "ours", "base", "theirs"]], {
      cwd: at(),
      encoding: "utf8",
    });
    const byLines = { envText: new EnvText(git.stdout), isClean: git.status === 0 };
    return { git: { text: git.stdout, isClean: git.status === 0 }, own: merge(base, ours, theirs, settings, byLines) };
  };

  const assignment = fc
    .tuple(fc.constantFrom("", "", "export "), fc.constantFrom(..."ABCDEFGH"), fc.constantFrom("=", "=1", "=2"))
    .map((parts) => parts.join(""));
  const comment = fc.constantFrom("", "# note", "# STRIPE=", "# A=1", "# @secret", "# other");
  const OTHERS = ["if true; then", "else", "fi", "A: 1", "<<<<<<< ours", "=======", "use nix"];
  const versions = (line) => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.array(line, { maxLength: 2 })), {
      minLength: 1,
      maxLength: 3,
    });
    const edited = (base, list) =>
      list.reduce((all, [place, removed, added]) => all.toSpliced(place % (all.length + 1), removed, ...added), base);
    return fc
      .tuple(fc.array(line, { maxLength: 10, size: "max" }), edits, edits)
      .map(([base, mine, yours]) => [base, edited(base, mine), edited(base, yours)]);
  };
  const textOf = (list) => list.map((line) => `${line}\n`).join("");
  const count = (list, line) => list.filter((one) => one === line).length;

  test("a file with any line that is no assignment gets git's very result", () => {
    const directory = tree();
    const property = fc.property(versions(fc.oneof(assignment, comment, fc.constantFrom(...OTHERS))), (sides) => {
      fc.pre(sides.flat().some((line) => OTHERS.includes(line)));
      const { git, own } = both(directory, ...sides.map(textOf));
      expect({ text: own.text, isClean: !own.conflicts.length }).toEqual(git);
    });
    fc.assert(property, runs(200));
  });

  test("a .env file merges wherever git merges it rightly, and no clean merge loses a line or brings one back", () => {
    const directory = tree();
    const property = fc.property(versions(fc.oneof(assignment, comment)), (sides) => {
      const { git, own } = both(directory, ...sides.map(textOf));
      const [base, ours, theirs] = sides.map((side) => parseText(textOf(side)));
      const isRight = (text) =>
        [..."ABCDEFGH"].every(
          (key) =>
            new Set([base[key], ours[key], theirs[key]]).size < 3 &&
            parseText(text)[key] === (ours[key] === base[key] ? theirs[key] : ours[key]),
        );
      const repeatsKey = (text) => new EnvText(text).variables.length > new EnvText(text).definitions.size;
      if (git.isClean && isRight(git.text) && ![...sides.map(textOf), git.text].some(repeatsKey))
        expect(own).toEqual({ text: git.text, conflicts: [] });
      if (own.conflicts.length) return void expect(own.text).toContain("<<<<<<< ours");

      expect(isRight(own.text)).toBe(true);
      for (const line of own.text === git.text ? [] : sides.flat().filter((one) => one.startsWith("#"))) {
        const [was, mine, yours, now] = [...sides, own.text.split("\n")].map((list) => count(list, line));
        if (mine === was || yours === was) expect(now).toBe(mine === was ? yours : mine);
        if (mine > was && yours > was) expect(now).toBeGreaterThanOrEqual(Math.max(mine, yours));
        if (mine < was && yours < was) expect(now).toBeLessThanOrEqual(Math.min(mine, yours));
      }
    });
    fc.assert(property, runs(500));
  });
});

test("whatever the texts, a merge without a conflict loads each key as one of the sides does", () => {
  const text = joined(["A=", "B=", "C: ", "export ", "1", "\n", "\r\n", '"', "'", "#", " ", "\\"], 12);
  const property = fc.property(text, text, text, (base, ours, theirs) => {
    const merged = merge(base, ours, theirs);
    const [was, mine, yours, result] = [base, ours, theirs, merged.text].map(parseText);
    for (const name of merged.conflicts.length ? "" : "ABC")
      expect(result[name]).toBe(mine[name] === was[name] ? yours[name] : mine[name]);
  });
  fc.assert(property, runs(2000));
});

test("under any encrypting and rotating, with or without the keys, no value is lost or becomes readable", () => {
  const pairs = ["1", "2", "3"].map((digit) => {
    const pair = createECDH("secp256k1");
    pair.setPrivateKey(digit.repeat(64), "hex");
    return { secret: digit.repeat(64), hex: pair.getPublicKey("hex", "compressed") };
  });
  const { options, at } = tree();
  const withoutKeys = resolveSettings(options());
  const withKeys = resolveSettings(
    options({ processEnv: { DOTENV_PRIVATE_KEY: pairs.map(({ secret }) => secret).join() } }),
  );
  const valuesOf = (text) => {
    const envText = new EnvText(text);
    const keyring = new Keyring(at(".env"), envText, withKeys);
    const open = (one) =>
      envText.written(one).startsWith("encrypted:") ? keyring.plaintextOf(one) : envText.written(one);
    return Object.fromEntries(envText.variables.map((one) => [one.key, open(one)]));
  };

  const values = fc.dictionary(fc.constantFrom(..."ABC"), fc.constantFrom("plain-1", "plain-2", "plain-3"));
  const version = fc.record({
    pair: fc.constantFrom(undefined, ...pairs),
    values,
    removed: fc.constantFrom(..."ABCXYZ"),
  });
  const property = fc.property(version, version, version, fc.boolean(), (start, mine, yours, hasKeys) => {
    const line = (key, value, pair) => `${key}=${pair ? encryptValue(value, pair.hex) : value}\n`;
    const startLines = Object.entries(start.values).map(([key, value]) => [key, line(key, value, start.pair)]);
    const textOf = ({ pair, values, removed }) => {
      const all = Object.entries({ ...start.values, ...values }).filter(([key]) => key !== removed);
      const kept = Object.fromEntries(pair === start.pair ? startLines.filter(([key]) => !(key in values)) : []);
      const header = pair ? `DOTENV_PUBLIC_KEY=${pair.hex}\n` : "";
      return header + all.map(([key, value]) => kept[key] ?? line(key, value, pair)).join("");
    };
    const texts = [{ pair: start.pair, values: {} }, mine, yours].map(textOf);
    const { text, conflicts } = merge(...texts, hasKeys ? withKeys : withoutKeys);
    const [base, ours, theirs, asOurs, asTheirs] = [...texts, resolved(text, "ours"), resolved(text, "theirs")].map(
      valuesOf,
    );
    for (const name of "ABC") {
      const changed = ours[name] === base[name] ? theirs[name] : ours[name];
      const isOpen = conflicts.some(({ key }) => key === name);
      const isTrueConflict = new Set([base[name], ours[name], theirs[name]]).size === 3;
      expect([asOurs[name], asTheirs[name]]).toEqual(isOpen ? [ours[name], theirs[name]] : [changed, changed]);
      if (isTrueConflict || (hasKeys && asOurs.DOTENV_PUBLIC_KEY)) expect(isOpen).toBe(isTrueConflict);
    }
    const own = pairs.find(({ hex }) => hex === asOurs.DOTENV_PUBLIC_KEY);
    if (!own) return;
    expect(text).not.toContain("plain-");
    const ownKeyOnly = { ...withoutKeys, shell: (name) => (name === "DOTENV_PRIVATE_KEY" ? own.secret : undefined) };
    const result = new EnvText(text);
    for (const one of conflicts.length ? [] : result.variables.slice(1))
      expect(new Keyring(at(".env"), result, ownKeyOnly).open(one).fault).toBeUndefined();
  });
  fc.assert(property, runs(100));
});
