import { EnvtreeError } from "../../support/errors";
import type { Entry } from "../../syntax/tokenizer";
import { ANY_LINE_END, sectionMarker } from "../comments";
import type { EnvText } from "../env-text";

export interface Section {
  name: string;
  opening: Entry;
  closing: Entry;
}

/** In the order that they open. Sections may nest. */
export function sectionsOf(envText: EnvText): Section[] {
  const sections: Section[] = [];
  const open: Omit<Section, "closing">[] = [];
  for (const entry of envText.entries) {
    const marker = entry.kind === "comment" && sectionMarker(envText.content(entry));
    if (!marker) continue;
    const { name } = marker;
    if (marker.edge === "start") {
      open.push({ name, opening: entry });
      continue;
    }
    if (!open.some((section) => section.name === name)) {
      const message = `the section "${name}" ends here but was never opened. Add its [SECTION] line, or remove this one.`;
      throw new EnvtreeError("INVALID_SECTION", message, { line: entry.line });
    }
    const innermost = open.at(-1);
    if (innermost?.name !== name) break;
    sections.push({ ...innermost, closing: entry });
    open.pop();
  }
  const unclosed = open.at(-1);
  if (unclosed) {
    const message = `the section "${unclosed.name}" is never closed. Add "${markerLines(unclosed.name)[1]}".`;
    throw new EnvtreeError("INVALID_SECTION", message, { line: unclosed.opening.line });
  }
  return sections.sort((one, other) => one.opening.start - other.opening.start);
}

/** Whether an entry lies in a section of this name, its markers included. */
export function inSection(envText: EnvText, name: string): (entry: Entry) => boolean {
  const named = sectionsOf(envText).filter((section) => section.name === checkSectionName(name));
  if (!named.length) throw new EnvtreeError("INVALID_SECTION", `there is no section "${name}". Check its spelling.`);
  return ({ start }) => named.some(({ opening, closing }) => start >= opening.start && start <= closing.start);
}

export function checkSectionName(name: string): string {
  if (typeof name === "string" && name.trim() && !ANY_LINE_END.test(name)) return name.trim();
  throw new EnvtreeError("INVALID_SECTION", "a section's name must be one line of text.");
}

export function markerLines(name: string): [opening: string, closing: string] {
  return [`# [SECTION: ${name}]`, `# [SECTION_END: ${name}]`];
}
