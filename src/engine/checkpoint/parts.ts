// Ready-made ways for something to say what its state is.

import type { Heap, Region } from "../../../kernels/mod.ts";
import type { Saved, Stateful } from "../state/stateful.ts";

/** For something that has nothing to save. It takes no place in a checkpoint. */
export const STATELESS: Stateful = {
  identity: () => ({}),
  state: () => ({}),
  stage: () => () => {},
};

/** Several as one. The names of their values must differ. */
export function together(...all: Stateful[]): Stateful {
  const parts = all.filter((part) => part !== STATELESS);
  const verify = async (saved: Saved): Promise<void> => {
    for (const part of parts) await part.verify?.(saved);
  };
  return {
    identity: () => Object.assign({}, ...parts.map((part) => part.identity())),
    details: () => Object.assign({}, ...parts.map((part) => part.details?.())),
    state: () => Object.assign({}, ...parts.map((part) => part.state())),
    verify: parts.some((part) => part.verify) ? verify : undefined,
    stage(saved) {
      const changes = parts.map((part) => part.stage(saved));
      return () => changes.forEach((change) => change());
    },
  };
}

/** Facts that must be the same in the network that is restored. */
export function identifiedBy(identity: ReturnType<Stateful["identity"]>): Stateful {
  return { ...STATELESS, identity: () => identity };
}

/** The same for facts that early checkpoints lack. */
export function detailedBy(details: ReturnType<Stateful["identity"]>): Stateful {
  return { ...STATELESS, details: () => details };
}

/** A region that keeps its size, and holds no addresses. */
export function regionState(heap: Heap, name: string, region: Region | undefined): Stateful {
  return region === undefined ? STATELESS : {
    ...STATELESS,
    state: () => ({ [name]: region }),
    stage(saved) {
      const values = saved.bulk(name, [region.element], region.length);
      return () => values.copyTo(heap.view(region));
    },
  };
}

/**
 * Whether `found` has the fields of `model`, each of the same kind. Arrays may be of any length.
 */
function isShapedLike(model: unknown, found: unknown): boolean {
  if (Array.isArray(model)) {
    return Array.isArray(found) &&
      found.slice(0, model.length).every((item, at) => isShapedLike(model[at], item));
  }
  if (typeof model !== "object" || model === null) return typeof found === typeof model;
  return typeof found === "object" && found !== null &&
    Object.entries(model).every(([key, value]) => isShapedLike(value, Reflect.get(found, key)));
}

/** Plain data on the host: numbers, text and booleans in arrays and objects. */
export function plainState<Data>(
  name: string,
  read: () => Data,
  write: (data: Data) => void,
): Stateful {
  // JSON has no infinities and no negative zero.
  const spell = (_: string, value: unknown) =>
    Object.is(value, -0)
      ? { "#": "-0" }
      : typeof value === "number" && !Number.isFinite(value)
      ? { "#": `${value}` }
      : value;
  return {
    ...STATELESS,
    state: () => ({ [name]: JSON.stringify(read(), spell) }),
    stage(saved) {
      const text = saved.text(name);
      let data: unknown;
      try {
        data = JSON.parse(
          text,
          (_, value) => value?.["#"] === undefined ? value : Number(value["#"]),
        );
      } catch {
        data = undefined;
      }
      if (!isShapedLike(read(), data)) saved.refuse("damaged", `has no sound "${name}"`);
      return () => write(data as Data);
    },
  };
}
