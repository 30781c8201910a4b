import { describe, expect, test } from "vitest";
import { Dotenv, resolve } from "../../../src/index";
import { thrown, tree } from "../../helpers/tree";

const raw = (text) => Buffer.from(text, "latin1");
const little = (text) => Buffer.from(text, "utf16le");
const big = (text) => little(text).swap16();
const resolveBytes = (bytes, options) => resolve(tree({ ".env": bytes }).options(options));

const ENCODERS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": little,
  "UTF-16LE with a mark": (text) => little(`\ufeff${text}`),
  "UTF-16BE": big,
  "UTF-16BE with a mark": (text) => big(`\ufeff${text}`),
};

describe.each(Object.entries(ENCODERS))("%s", (_, encode) => {
  const clean = '# 設定のファイル\nA=é😀\n\nB="x\ny"\nC=\ufffd\n';

  test.each([["\n"], ["\r\n"], ["\r"], ["\r\n", "\n", "\r"]].map((ends) => [ends]))("reads with %j", (ends) => {
    let count = 0;
    const { env, diagnostics } = resolveBytes(encode(clean.replaceAll("\n", () => ends[count++ % ends.length])));
    expect([env, diagnostics]).toEqual([{ A: "é😀", B: "x\ny", C: "\ufffd" }, []]);
  });

  test("survives a save", () => {
    const directory = tree({ ".env": encode("A=1\r\nB=é\r\n") });
    new Dotenv(directory.options()).remove("A").save({ C: "日" });
    expect(directory.bytes()).toEqual(encode("B=é\r\nC=日\r\n"));
  });
});

test("invalid bytes are Windows-1252, and the valid UTF-8 around them stays", () => {
  const { env, diagnostics } = resolveBytes(raw("A=\xc3\xa9\nB=\xc3\xa9\x80\xe9\xed\xa0\x80"));
  expect(env).toEqual({ A: "é", B: "é€éí\xa0€" });
  expect(diagnostics).toMatchObject([{ code: "INVALID_ENCODING", line: 2, column: 4 }]);
  expect(diagnostics[0].message).toContain('"encoding"');
});

describe.each([
  ["windows-1251", "\xc4\xe0", "Да"],
  ["windows-1252", "\x80\xe9", "€é"],
  ["latin1", "\xe9", "é"],
  ["gbk", "\xd6\xd0\xce\xc4", "中文"],
  ["shift_jis", "\x95\x5c\x8e\xa6", "表示"],
  ["euc-kr", "\xc7\xd1\xb1\xdb", "한글"],
])("encoding %s", (encoding, bytes, text) => {
  test("is read and written", () => {
    const directory = tree({ ".env": raw(`A=${bytes}\n`) });
    const dotenv = new Dotenv(directory.options({ encoding, strict: true })).loadFile();
    expect(dotenv.env.A).toBe(text);
    dotenv.save({ B: text });
    expect(directory.bytes()).toEqual(raw(`A=${bytes}\nB=${bytes}\n`));
  });

  test("refuses a value that it cannot hold", () => {
    const directory = tree({ ".env": "A=1\n" });
    const error = thrown(() => new Dotenv(directory.options({ encoding })).save({ A: "😀" }));
    expect([error.code, directory.read()]).toEqual(["INVALID_VALUE", "A=1\n"]);
  });
});

test("a byte-order mark beats the option", () => {
  expect(resolveBytes(little("\ufeffA=é"), { encoding: "gbk" }).env).toEqual({ A: "é" });
});

test.each([
  [undefined, "A=1 # caf\xe9 caf\xc3\xa9 \x81\nB=caf\xe9\nC=caf\xc3\xa9\n"],
  ["shift_jis", "A=1 # \x95\x5c \xff\n# \xfa\x54 \x81\n"],
])("undecodable bytes survive on the changed line and elsewhere (%s)", (encoding, before) => {
  const directory = tree({ ".env": raw(before) });
  new Dotenv(directory.options({ encoding })).save({ A: 2 });
  expect(directory.bytes()).toEqual(raw(before.replace("A=1", "A=2")));
});

test("half a UTF-16 unit at the end warns, and survives a save", () => {
  const directory = tree({ ".env": Buffer.concat([little("A=1\n"), raw("\n")]) });
  expect(resolve(directory.options()).diagnostics).toMatchObject([{ code: "INVALID_ENCODING", line: 2 }]);
  new Dotenv(directory.options()).save({ A: 2 });
  expect(directory.bytes()).toEqual(Buffer.concat([little("A=2\n"), raw("\n")]));
});

test("a stray NUL at the start does not make a file UTF-16", () => {
  expect(resolveBytes("\0\nA=1\nB=2\n").env).toEqual({ A: "1", B: "2" });
});
