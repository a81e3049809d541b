/** SHA-256 of spikes as two little-endian u32, step then neuron. They must be sorted likewise. */
export async function spikeHash(
  { steps, indices }: { steps: ArrayLike<number>; indices: ArrayLike<number> },
): Promise<string> {
  const bytes = new DataView(new ArrayBuffer(8 * steps.length));
  for (let spike = 0; spike < steps.length; spike++) {
    bytes.setUint32(8 * spike, steps[spike], true);
    bytes.setUint32(8 * spike + 4, indices[spike], true);
  }
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
