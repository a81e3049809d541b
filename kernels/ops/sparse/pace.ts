// Whether threads pay right now. On a busy machine a worker may wait longer for a core than the
// whole product takes, so both ways are timed as they are used. They give the same bits.

const ROUND_CALLS = 8;
/** The slower way gets another round after so many of the faster. */
const RETRY_AFTER_ROUNDS = 32;

/** Chooses between one thread and a team, in rounds of a few calls. */
export class Pace {
  /** Whether the next call should use the team. */
  together = true;
  /** The time for a unit of work in the last round, alone and together. */
  readonly #costs = [0, 0];
  #round = { calls: 0, time: 0, work: 0 };
  #streak = 0;

  /** Notes what a call took. */
  note(time: number, work: number): void {
    const round = this.#round;
    round.time += time;
    round.work += work;
    if (++round.calls < ROUND_CALLS) return;
    this.#round = { calls: 0, time: 0, work: 0 };
    const [own, other] = this.together ? [1, 0] : [0, 1];
    this.#costs[own] = round.time / round.work;
    if (this.#costs[own] <= this.#costs[other] && ++this.#streak < RETRY_AFTER_ROUNDS) return;
    this.together = !this.together;
    this.#streak = 0;
  }
}
