// Which files a replaced tool loads.
import path from "node:path";
import type { Disk } from "../../../core/resolve/disk";
import type { OldCall, OldFile } from "../loaders/loader";

/** The files that the call names, whether or not they exist, in the order of loading. */
export function namedFiles({ files, cascade, directory }: OldCall): string[] {
  const mode = cascade?.text;
  const endings = !cascade ? [""] : mode ? [`.${mode}.local`, ".local", `.${mode}`, ""] : [".local", ""];
  return files.flatMap(({ text }) => endings.map((ending) => path.resolve(directory, text + ending)));
}

export function isLoadable(file: string, disk: Disk): boolean {
  return disk.find(file)?.target !== undefined && disk.hasFile(file);
}

/** The files that exist, in the order of loading. */
export function filesLoadedBy(call: OldCall, nodeEnv: string | undefined, disk: Disk): OldFile[] {
  if (call.loader.findFiles) return call.loader.findFiles(call, nodeEnv, disk);
  return namedFiles(call).flatMap((file) => (isLoadable(file, disk) ? { path: file, overrides: call.override } : []));
}

/** Each file once, the one whose values win first. */
export function strongestFirst(files: OldFile[]): string[] {
  const overriding = files.filter(({ overrides }) => overrides).reverse();
  return [...new Set([...overriding, ...files].map((file) => file.path))];
}
