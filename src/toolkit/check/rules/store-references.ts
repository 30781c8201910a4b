// References to a secret store that nothing will replace.

import { STORE_NAMES } from "../../../core/secrets/store-references";
import { storeBehind, withThoseUsed } from "../../../core/secrets/stores/references";
import { listKeys, rule } from "../rule";

export const storeNotListed = rule({
  code: "STORE_NOT_LISTED",
  severity: "warning",
  find({ evaluation: { strongest, loaded }, settings }) {
    const references = withThoseUsed(strongest.values()).filter(storeBehind);
    const stores = references.length ? STORE_NAMES.filter((store) => !settings.secretStores?.includes(store)) : [];
    // One finding for each store and file, since one edit mends them all.
    return stores.flatMap((store) =>
      loaded.flatMap((file) => {
        const lines = references.filter((one) => one.file === file && storeBehind(one) === store);
        const [first] = lines;
        if (!first) return [];
        const keys = listKeys(lines.map(({ key }) => key));
        const message = `the program would get the reference in ${keys} as text, and not the secret. Add "${store}" to the option "secretStores".`;
        return { message, file: file.path, line: first.variable?.line, key: first.key };
      }),
    );
  },
});
