// Sends the spikes of this rank's neurons to all others, and enters theirs into the channels.
// For each channel a message has its number of words, and then a word for each spike: its neuron and
// its step. Where a neuron can spike several times in a step, the count follows.

import type { Channel } from "../state/channel.ts";
import type { Circuit } from "../state/circuit.ts";
import type { Spread } from "../state/spread.ts";
import { Tape } from "../state/tape.ts";

/** Trades the spikes of the groups that have a threshold. Scheduled ones are known everywhere. */
export class SpikeTrade {
  /** The most steps whose spikes a word can tell apart. */
  readonly longestInterval: number;
  readonly #channels: { readonly channel: Channel; readonly cuts: readonly number[] }[];
  readonly #message = new Tape(Uint32Array);

  constructor(readonly circuit: Circuit, readonly spread: Spread) {
    this.#channels = circuit.groups.filter(({ program }) => program.threshold !== undefined)
      .flatMap((group) => group.channels.map((channel) => ({ channel, cuts: spread.cuts(group) })));
    const largest = Math.max(1, ...this.#channels.map(({ channel }) => channel.owner.size));
    this.longestInterval = Math.floor(2 ** 32 / largest);
  }

  /** Trades the spikes of steps `from` to `to`, and tells whether any rank wants to `stop`. */
  trade(from: number, to: number, stop: boolean): boolean {
    const { spread: { world }, circuit: { heap } } = this;
    // Views of the whole heap cost one allocation, however many groups there are.
    const words = new Uint32Array(heap.memory.buffer);
    const message = this.#message;
    message.length = 0;
    message.push(Number(stop));
    for (const { channel, cuts } of this.#channels) {
      const header = message.length;
      message.push(0);
      this.#write(words, channel, cuts[world.rank], cuts[world.rank + 1], from, to);
      message.items[header] = message.length - header - 1;
    }
    const messages = world.gather("trade spikes", message.view());
    messages.forEach((own, rank) => rank !== world.rank && this.#read(words, own, from));
    return messages.some((own) => own[0] !== 0);
  }

  #write(
    words: Uint32Array,
    channel: Channel,
    start: number,
    end: number,
    from: number,
    to: number,
  ) {
    const { owner: { size }, bits, counts, slots, words: rowWords } = channel;
    const message = this.#message;
    for (let step = from; step < to; step++) {
      const slot = step & (slots - 1);
      const row = bits.offset / 4 + slot * rowWords;
      for (let word = start >>> 5, last = (end + 31) >>> 5; word < last; word++) {
        // The others' bits of this step are not in yet, even in a word that is shared with them.
        for (let left = words[row + word] | 0; left !== 0; left &= left - 1) {
          const neuron = 32 * word + 31 - Math.clz32(left & -left);
          message.push((step - from) * size + neuron);
          if (counts) message.push(words[counts.offset / 4 + slot * size + neuron]);
        }
      }
    }
  }

  #read(words: Uint32Array, message: Uint32Array, from: number): void {
    let at = 1;
    for (const { channel } of this.#channels) {
      const { owner: { size }, bits, counts, slots, words: rowWords } = channel;
      for (const end = at + 1 + message[at++]; at < end;) {
        const steps = Math.floor(message[at] / size);
        const neuron = message[at++] - steps * size;
        const slot = (from + steps) & (slots - 1);
        words[bits.offset / 4 + slot * rowWords + (neuron >>> 5)] |= 1 << neuron;
        if (counts) words[counts.offset / 4 + slot * size + neuron] = message[at++];
      }
    }
  }
}
