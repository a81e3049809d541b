// When other programs take the cores, threads spend their time waiting for each other, and one
// thread that does all shares is faster. The result is the same, so each batch can choose.

const FIRST_MILLISECONDS = 40;
const LONGEST_MILLISECONDS = 2000;
/** Threads also wait in a burst of spikes, or when a core is taken for a moment. That passes. */
const BATCHES_TO_BE_SURE = 4;

/** Chooses between the team and one thread by their speeds. The loser is tried ever more rarely. */
export class Crowding {
  /** Whether the next batch should run on one thread. */
  alone = false;
  /** The team's time for a step in its last batch, while one thread is on trial. */
  #timeToBeat?: number;
  #aloneWon = false;
  /** In how many of the team's batches in a row threads slept. */
  #streak = 0;
  #term = 0;
  #termLeft = 0;

  /** Takes in a batch. `slept` says whether threads had to wait long for each other. */
  note(steps: number, milliseconds: number, slept: boolean): void {
    const perStep = milliseconds / steps;
    this.#termLeft -= milliseconds;
    if (!this.alone) this.#streak = slept ? this.#streak + 1 : 0;
    if (this.#timeToBeat !== undefined) {
      this.alone = perStep < this.#timeToBeat;
      const longer = this.alone === this.#aloneWon ? 2 * this.#term : 0;
      this.#term = Math.min(Math.max(longer, FIRST_MILLISECONDS), LONGEST_MILLISECONDS);
      [this.#termLeft, this.#aloneWon, this.#timeToBeat] = [this.#term, this.alone, undefined];
    } else if (this.#termLeft > 0) return;
    // The first batch after a pause is slow for waking the workers, so the team gets two.
    else if (this.alone) [this.alone, this.#streak] = [false, BATCHES_TO_BE_SURE - 2];
    else if (this.#streak >= BATCHES_TO_BE_SURE) [this.alone, this.#timeToBeat] = [true, perStep];
    else if (!slept) this.#term = 0;
  }
}
