// A value in, the ways to write it out. dotenv has no escape for a quote, so each way is tried by reading it back.

import { findMisreading } from "./misreadings";
import { escapeDollars, looksLikeTemplate, unescapeDollars } from "./template";
import { type Entry, type Quote, quoteAround, tokenize } from "./tokenizer";
import { readValue, writtenValue } from "./value";

/** The `expand` option that a file will be loaded with. */
export type Expand = boolean | "all";

/** Whether `$` starts a reference in a value with these quotes. */
export function expandsIn(quote: Quote, expand: Expand): boolean {
  return expand === "all" || (expand && quote !== "'");
}

export interface QuoteOptions {
  /** The style to keep if it can hold the value. */
  keep?: Quote;
  /** `$` in the value starts references. */
  template?: boolean;
  expand?: Expand;
}

const SHELL_SPECIAL = /[^\w@%+=:,./?\u00a1-\uffff-]|\s/;
const TEMPLATE_SYNTAX = /\$\{|\}|\$(?=[A-Za-z_])/g;

/** Every written form that loads back as `value`, best first, made as they are asked for. */
export function* writtenForms(value: string, options: QuoteOptions = {}): Generator<string> {
  if (/[\0\p{Surrogate}]/u.test(value)) return;
  const fallbacks: string[] = [];
  for (const quote of stylesFor(value, options.keep)) {
    const content = escapeForExpansion(value, quote, options);
    if (content === undefined) continue;
    const form = quote + (quote === '"' ? content.replaceAll("\n", "\\n").replaceAll("\r", "\\r") : content) + quote;
    const reading = readBack(form, quote, content);
    if (reading === "wrong") continue;
    const shellAgrees = quote ? !content.includes(quote) : isShellSafe(content, options.template);
    if (reading === "silent" && shellAgrees) yield form;
    else fallbacks.push(form);
  }
  yield* fallbacks;
}

function stylesFor(value: string, keep: Quote = ""): Set<Quote> {
  const plainestFirst: Quote[] = /[\r\n]/.test(value) ? ['"', "'", "`"] : ["", "'", '"', "`"];
  return new Set(keep ? [keep, ...plainestFirst] : plainestFirst);
}

/** What must stand between the quotes for expansion to give the value. */
function escapeForExpansion(
  value: string,
  quote: Quote,
  { template, expand = true }: QuoteOptions,
): string | undefined {
  if (!expand || !value.includes("$")) return value;
  const expands = expandsIn(quote, expand);
  if (template) return expands ? value : undefined;
  return expands ? escapeDollars(value) : value.replaceAll("\\$", "\\\\$");
}

function isShellSafe(content: string, template = false): boolean {
  return !SHELL_SPECIAL.test(template ? content.replace(TEMPLATE_SYNTAX, "") : content);
}

function readBack(form: string, quote: Quote, content: string): "wrong" | "open" | "warns" | "silent" {
  const line = `V=${form}`;
  let first: Entry | undefined;
  tokenize(line, (entry) => {
    first ??= entry;
  });
  if (first?.kind !== "variable" || writtenValue(line, first) !== form) return "wrong";
  if (quoteAround(form) !== quote || readValue(form) !== content) return "wrong";
  const code = findMisreading(line, first)?.code;
  return code === "UNCLOSED_QUOTE" ? "open" : code ? "warns" : "silent";
}

/** Equal for two written values that load the same. */
export function meaningOf(written: string, expand: Expand = true): string {
  const value = readValue(written);
  if (!expand) return `text ${value}`;
  const isTemplate = expandsIn(quoteAround(written), expand) && looksLikeTemplate(value);
  return isTemplate ? `template ${value}` : `text ${unescapeDollars(value)}`;
}

/** A written value as it stands, then its other spellings: for moving a value to a place where it may not fit. */
export function* rewrittenForms(written: string): Generator<string> {
  const quote = quoteAround(written);
  // A misread value keeps its warning. An open quote is not copied, as it could pair up with one in its new place.
  const reading = readBack(written, quote, readValue(written));
  if (reading !== "wrong" && reading !== "open") yield written;
  const isText = meaningOf(written).startsWith("text");
  yield* writtenForms(isText ? unescapeDollars(readValue(written)) : readValue(written), { template: !isText });
}
