import { findLeaks } from "../../../src/entries/secrets";
import { project } from "../../helpers/cli";

export const GIT = "git -c user.name=t -c user.email=t@example.com";

/** A repository with one commit of these files, apart from those that it ignores. */
export function committed(files) {
  const directory = project({ ".gitignore": ".env\n.env*.local\n.env.keys\n", ...files });
  directory.shell(`git init -q -b main && git add . && ${GIT} commit -qm first`);
  const leaks = (more) =>
    findLeaks(directory.options(more)).leaks.map(({ file, key }) => `${file.slice(directory.root.length + 1)} ${key}`);
  return { ...directory, leaks };
}
