// How help presents the commands. Every command accepts every shared flag, but shows only those that matter to it.

export interface HelpGroup {
  title: string;
  /** Each command, with its shared flags. */
  commands: Record<string, string[]>;
}

const FILE_SELECTION = ["mode", "strategy", "path"];
const EDITING = ["mode", "cwd"];

export const HELP_GROUPS: HelpGroup[] = [
  {
    title: "Core: Use the environment (load and run, explain a value, save one)",
    commands: {
      run: [...FILE_SELECTION, "ifExists", "directory", "variable", "override", "nested", "strict"],
      explain: [...FILE_SELECTION, "cwd"],
      get: FILE_SELECTION,
      set: EDITING,
    },
  },
  { title: "Optional: Export and compare", commands: { print: FILE_SELECTION, diff: [] } },
  {
    title: "Optional: Set up a repository",
    commands: { init: [], sync: ["mode", "example"], types: ["example"], completion: [] },
  },
  { title: "Optional: Find mistakes", commands: { check: ["strategy", "example"], scan: ["example"] } },
  {
    title: "Optional: Edit files",
    commands: {
      unset: EDITING,
      rename: EDITING,
      merge: EDITING,
      fmt: EDITING,
      compile: [],
      backup: EDITING,
    },
  },
  {
    title: "Optional: Protect secrets",
    commands: {
      encrypt: ["mode", "keysFile"],
      decrypt: ["mode", "keysFile"],
      rotate: ["mode", "keysFile"],
      "find-leaks": ["keysFile"],
    },
  },
  { title: "Learn more", commands: { help: [] } },
];
