import fc from "fast-check";

/** `bytes` with a few of them changed, put in or taken out, and sometimes cut short. */
export function mutations(bytes: Uint8Array): fc.Arbitrary<Uint8Array> {
  const position = fc.noBias(fc.nat(bytes.length - 1));
  const edit = fc.tuple(position, fc.nat(255), fc.constantFrom(0, 0, 0, 1, -1));
  const end = fc.oneof({ arbitrary: fc.constant(Infinity), weight: 5 }, position);
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 3 }), end).map(([edits, end]) => {
    const changed = [...bytes];
    for (const [at, byte, growth] of edits) {
      changed.splice(at, growth === 1 ? 0 : 1, ...growth === -1 ? [] : [byte]);
    }
    return Uint8Array.from(changed.slice(0, end));
  });
}
