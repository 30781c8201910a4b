// Asks the stores for the secrets behind references, each secret once.

import type { Evaluation } from "../../resolve/evaluate";
import { EnvtreeError, type Place } from "../../support/errors";
import { processWide, remember } from "../../support/memo";
import { type StoreName, storeOf } from "../store-references";
import { type BackgroundStarts, runnerFor } from "./providers/runner";
import { StoreFailure, type StoreSecret } from "./providers/store";
import { addressOf, type SecretAddress, STORES, valueAt } from "./providers/stores";
import { environmentFor } from "./store-environment";

export interface Request extends SecretAddress {
  store: StoreName;
}

const idOf = ({ store, name }: Request): string => `${store}:${name}`;

export const cutAtHash = (): StoreFailure =>
  new StoreFailure("an unquoted # has cut the reference short. Put it in double quotes.");

export function unavailable(reference: string, place: Place, { advice }: StoreFailure): EnvtreeError {
  const message = `${place.key} cannot be fetched from the store "${storeOf(reference)}": ${advice}`;
  return new EnvtreeError("SECRET_UNAVAILABLE", message, place);
}

/** A cache that lasts as long as its owner. */
function cacheOf<Value>(owner: object): Map<string, Value> {
  const caches = processWide("secrets", () => new WeakMap<object, Map<string, Value>>());
  return remember(caches, owner, () => new Map());
}

export class StoreClient {
  /** These last as long as `disk.pipes`, which a watcher keeps between readings, so that an edit brings no login prompt. */
  readonly #secrets: Map<string, StoreSecret>;
  /** These last for one reading of the files, so that the next one tries again. */
  readonly #failures: Map<string, StoreFailure>;

  constructor(
    private readonly evaluation: Evaluation,
    private readonly background?: BackgroundStarts,
  ) {
    const { disk } = evaluation.settings;
    this.#secrets = cacheOf(disk.pipes);
    this.#failures = cacheOf(disk);
  }

  /** Undefined if the option does not list the reference's store. */
  requestFor(reference: string): Request | StoreFailure | undefined {
    const store = storeOf(reference);
    if (!store || !this.evaluation.settings.secretStores?.includes(store)) return undefined;
    const address = addressOf(reference, store);
    return address instanceof StoreFailure ? address : { ...address, store };
  }

  /** Undefined until the store has been asked. */
  answerTo(request: Request | StoreFailure | undefined): string | StoreFailure | undefined {
    if (!request || request instanceof StoreFailure) return request;
    const secret = this.#secrets.get(idOf(request));
    if (secret !== undefined) return valueAt(secret, request);
    return this.#failures.get(idOf(request)) ?? this.#failures.get(request.store);
  }

  /** Asks for those that have no answer yet. False if there were none. */
  ask(requests: Request[]): boolean {
    const open = requests.filter((request) => this.answerTo(request) === undefined);
    for (const store of new Set(open.map((request) => request.store)))
      this.#askStore(store, [...new Set(open.flatMap((request) => (request.store === store ? request.name : [])))]);
    return open.length > 0;
  }

  #askStore(storeName: StoreName, names: string[]): void {
    const store = STORES[storeName];
    let note = "";
    try {
      const { variables, ignored } = environmentFor(store, this.evaluation);
      if (ignored.length) note = ` A store takes no setting from a .env file, so it did not get ${ignored.join(", ")}.`;
      for (const [name, answer] of store.fetch(names, runnerFor(store, variables, { background: this.background }))) {
        const id = idOf({ store: storeName, name });
        if (answer instanceof StoreFailure) this.#failures.set(id, new StoreFailure(answer.advice + note));
        else this.#secrets.set(id, answer);
      }
    } catch (error) {
      if (!(error instanceof StoreFailure)) throw error;
      this.#failures.set(storeName, new StoreFailure(error.advice + note));
    }
  }
}
