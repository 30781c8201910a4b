// Findings as workflow commands of GitHub Actions.

import { type Place, withPlace } from "../../core/support/errors";
import { slashedPath } from "../../core/support/paths";
import { printable } from "../../core/support/printable";

export interface Annotation extends Place {
  severity: "error" | "warning" | "notice";
  /** Shown as the title. */
  code: string;
  message: string;
}

/**
 * GitHub shows ten annotations of a level for a step, and the rest only as lines of the log, without their
 * properties. So errors come first, and each text names its file.
 */
export function githubAnnotations(annotations: readonly Annotation[]): string[] {
  const root = process.env.GITHUB_WORKSPACE || process.cwd();
  return ["error", "warning", "notice"].flatMap((level) =>
    annotations.filter(({ severity }) => severity === level).map((annotation) => workflowCommand(annotation, root)),
  );
}

/** The escapes are GitHub's: with them no text can end its property, its message or its line. */
function workflowCommand({ severity, code, message, file: absolute, line, column }: Annotation, root: string): string {
  const file = absolute && slashedPath(root, absolute);
  const properties = Object.entries({ file, line, col: column, title: code }).flatMap(([name, value]) =>
    value ? `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}` : [],
  );
  const text = withPlace({ file, line }, message).replace(/[%\r\n]/g, encodeURIComponent);
  return printable(`::${severity} ${properties.join(",")}::${text}`);
}
