// How a tool lets source read the environment, and what its files are called. `envtree scan` is built on these.
import type { Expression, SchemaKey, SchemaLibrary, SchemaReader } from "./schema-library";

/**
 * A global such as `process.env`, or an export such as `vite#loadEnv` or `convict#default`. A `*` stands for any text.
 * `*#createEnv` is that name from any module, which suits a function that users often wrap under its own name.
 */
export type Api = string;

/** Gives the variable that a member of an object stands for, if any. */
export type Naming = (member: string) => string | undefined;

export interface SourceReads {
  /** Objects whose members are the variables. */
  environments?: readonly Api[];
  /** Functions that return such an object. */
  returnsEnvironment?: readonly Api[];
  /** The names of the TypeScript types that such an object has. */
  environmentTypes?: readonly string[];
  /** The members of `import.meta.env` that the tool makes up. On `process.env` the same names are anyone's. */
  builtIntoImportMeta?: readonly string[];
  /** Exports that are each one variable, under its own name. */
  variables?: readonly Api[];
  getters?: readonly Getter[];
  /** Classes with getters, of which the tool hands out an instance by its type, or from a call of `get(Class)`. */
  services?: readonly string[];
  /** What the tool hands to the user's functions, by its customary name. Any unknown value of that name is taken for it. */
  argument?: { name: string; is: Api };
  bindings?: Bindings;
  schemaCalls?: readonly SchemaCall[];
  schemas?: SchemaLibrary;
  /** Files in the tool's own language. The pattern's group `name` is a variable that is read. */
  textFiles?: { extension: string; read: RegExp };
  /** A quick filter: only a file that matches is parsed for this tool. By default it is built from the names above. */
  sign?: RegExp;
}

/** An environment that a host puts together for each program, from the program's configuration and its secrets. */
export interface Bindings {
  environment: Api;
  /** The names of the configuration files. The source below one of them, or below the tool's `secretFile`, runs on the host. */
  configFiles: RegExp;
  /** The names that a line of the configuration gives to variables, and those that it gives to other things. */
  namesIn(line: string): { variables: string[]; resources: string[] };
}

/** Functions whose first argument names the variable that they return. The second is a fallback. */
export interface Getter {
  calls: readonly Api[];
  /** Without a fallback it throws if the variable is unset. */
  isRequired?: boolean;
  /** Where it also serves other settings, only these names are variables. */
  names?: RegExp;
  /** The position of the fallback, if it is not the second argument. */
  fallback?: number;
}

/** Functions that read variables as a schema describes them. A number is the position of an argument. */
export interface SchemaCall {
  calls: readonly Api[];
  schema: number | ((args: Expression[], reader: SchemaReader) => SchemaKey[]);
  /** What is called is itself the schema, and counts as the argument at 0. */
  isCalleeFirst?: boolean;
  /**
   * It is not called, but handed to a framework's function before its arguments. Or a module has it as its default
   * export, and its options as the export of this name.
   */
  plugin?: { optionsExport: string };
  /** It returns a schema, which a further call may take. */
  returnsSchema?: boolean;
  /** Whether it is ordinary for this call to have no keys, and so no sign of a schema that was not understood. */
  mayHaveNoKeys?: (args: Expression[]) => boolean;
  /** It converts values before its schema sees them, so nothing is certain about which are refused. */
  convertsValues?: boolean;
  /** What it validates. Without this, that is the environment. */
  input?: number;
  /** It validates any data, so a call counts only if the input comes from the environment. */
  isGeneral?: boolean;
  /** It returns its failure, so a key is required only if the code then throws or exits. */
  isSafe?: boolean;
  /** The option, in its first argument, that is a function which it calls with the environment. */
  callback?: string;
  /** For a call that returns every key of the example files: how the members of its result are named. */
  wholeContract?: (args: Expression[]) => Naming | undefined;
}

export interface ToolFiles {
  /** Directories that it fills, and that hold no source even where no .gitignore says so. */
  generated?: readonly string[];
  /** The names of files that only it runs, as tests. */
  tests?: RegExp;
  /** The name of a directory of such files. */
  testDirectory?: string;
  /** The name of its configuration, if that runs only in its own package and is never a package's export. */
  buildConfig?: RegExp;
  /** Only its own program loads that config, whereas a framework may load a bundler's. */
  isConfigPrivate?: true;
  /** The names of files that list keys without reading them. */
  keyLists?: RegExp;
  /** For a host whose keys have names that anyone might use: they are its own only in a project with this file. */
  hostConfig?: { name: string; givenKeys: RegExp };
  /** Its files of markup with `<script>` elements. The first group of `frontMatter` ends where more code starts. */
  components?: { extension: string; frontMatter?: RegExp };
  /** The import aliases that it sets in generated files, which a fresh clone lacks, each with its folder in the source. */
  aliases?: Readonly<Record<string, string>>;
}
