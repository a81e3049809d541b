// Metropolis sampling of von Mises bumps in each frame of a ring's traces.

import type { RandomStream } from "../../random/mod.ts";
import type { Tensor } from "../../tensor/mod.ts";
import { circularMean, TURN, wrap } from "../circle.ts";

export interface Bump {
  readonly center: number;
  readonly amplitude: number;
  readonly kappa: number;
}

export interface ChainSettings {
  readonly maxBumps: number;
  readonly penalty: number;
  readonly coupling: number;
}

const NEW = { amplitude: 2, kappa: 2.5 };
const [LEAST_KAPPA, MOST_KAPPA] = [2, 6];
/** How far a bump is expected to move from one frame to the next. */
const DRIFT = TURN / 16;

function besselI0(x: number): number {
  let sum = 1;
  for (let order = 1, term = 1; term > 1e-12; order++) sum += term *= x * x / (4 * order * order);
  return sum;
}

/** Evenly spaced angles from 0, as their cosines and sines. */
export function ringOf(count: number): Float64Array[] {
  return [Math.cos, Math.sin].map((part) =>
    new Float64Array(count).map((_, at) => part(TURN * at / count))
  );
}

/** Adds `sign` · b·exp(κ cos(x − c))/(2π I0(κ)) at each angle of the ring. */
export function addBump(to: Float64Array, ring: Float64Array[], bump: Bump, sign: number): void {
  const scale = sign * bump.amplitude / (TURN * besselI0(bump.kappa));
  const across = bump.kappa * Math.cos(bump.center);
  const up = bump.kappa * Math.sin(bump.center);
  for (let at = 0; at < to.length; at++) {
    to[at] += scale * Math.exp(across * ring[0][at] + up * ring[1][at]);
  }
}

/** Σ exp(−d²/2s²) over the bumps of two frames, which are paired nearest first. */
function continuity(one: readonly Bump[], other: readonly Bump[] = []): number {
  let [sum, usedOne, usedOther] = [0, 0, 0];
  for (let pairs = Math.min(one.length, other.length); pairs > 0; pairs--) {
    let [least, bestOne, bestOther] = [Infinity, 0, 0];
    for (let i = 0; i < one.length; i++) {
      for (let j = 0; j < other.length; j++) {
        if ((usedOne >> i | usedOther >> j) & 1) continue;
        const distance = Math.abs(wrap(one[i].center - other[j].center));
        if (distance >= least) continue;
        least = distance;
        bestOne = i;
        bestOther = j;
      }
    }
    usedOne |= 1 << bestOne;
    usedOther |= 1 << bestOther;
    sum += Math.exp(-least * least / (2 * DRIFT * DRIFT));
  }
  return sum;
}

export class BumpChain {
  readonly frames: (readonly Bump[])[];
  readonly #residuals: Float64Array[];
  /** The continuity between each frame and the one before it. */
  readonly #links: Float64Array;
  readonly #ring: Float64Array[];
  #trial: Float64Array;

  constructor(signal: Tensor, readonly settings: ChainSettings, readonly random: RandomStream) {
    const [count, size] = signal.shape;
    this.frames = Array.from({ length: count }, () => []);
    this.#residuals = this.frames.map((_, frame) => Float64Array.from(signal.slice(frame).data));
    this.#links = new Float64Array(count + 1);
    this.#ring = ringOf(size);
    this.#trial = new Float64Array(size);
  }

  /** Replaces a bump, or adds or removes one, if that gains more than `least`. */
  #attempt(frame: number, old: Bump | undefined, fresh: Bump | undefined, least: number): void {
    const { frames, settings } = this;
    const [residual, trial, links] = [this.#residuals[frame], this.#trial, this.#links];
    trial.set(residual);
    if (old) addBump(trial, this.#ring, old, 1);
    if (fresh) addBump(trial, this.#ring, fresh, -1);
    const bumps = frames[frame].filter((bump) => bump !== old);
    if (fresh) bumps.push(fresh);
    let gain = settings.penalty * (frames[frame].length - bumps.length);
    for (let at = 0; at < trial.length; at++) {
      gain += (residual[at] * residual[at] - trial[at] * trial[at]) / 2;
    }
    const stays = old?.center === fresh?.center;
    const before = stays ? links[frame] : continuity(bumps, frame > 0 ? frames[frame - 1] : []);
    const after = stays ? links[frame + 1] : continuity(bumps, frames[frame + 1]);
    gain += settings.coupling * (before + after - links[frame] - links[frame + 1]);
    if (!(gain > least)) return;
    frames[frame] = bumps;
    links[frame] = before;
    links[frame + 1] = after;
    this.#trial = residual;
    this.#residuals[frame] = trial;
  }

  /** One proposal for each frame. Steps shrink as the chain cools. Only if `open` do bumps come and go. */
  sweep(beta: number, open: boolean): void {
    const { random, frames } = this;
    const stride = Math.sqrt(5 / beta);
    for (let frame = 0; frame < frames.length; frame++) {
      const bumps = frames[frame];
      const move = bumps.length === 0 ? 0 : random.uniform(open ? 0 : 0.1, 1);
      const least = -random.exponential() / beta;
      if (move < 0.05) {
        if (!open || bumps.length === this.settings.maxBumps) continue;
        this.#attempt(frame, undefined, { center: random.uniform(0, TURN), ...NEW }, least);
        continue;
      }
      const old = bumps[random.integer(bumps.length)];
      let { center, amplitude, kappa } = old;
      if (move < 0.4) center += random.normal(0, stride * DRIFT);
      else if (move < 0.7) kappa += random.normal(0, stride);
      else amplitude += random.normal(0, stride);
      if (move < 0.1) this.#attempt(frame, old, undefined, least);
      else if (amplitude > 0 && kappa >= LEAST_KAPPA && kappa <= MOST_KAPPA) {
        this.#attempt(frame, old, { center, amplitude, kappa }, least);
      }
    }
  }

  /**
   * The score rewards every bump that lasts, so it also splits bumps and keeps faint ones. This joins
   * those too close to make two peaks, and removes those below `minAmplitude`.
   */
  tidy(minAmplitude: number): void {
    this.frames.forEach((_, frame) => {
      for (let joined = true; joined;) {
        const pairs = this.frames[frame]
          .flatMap((one, at, all) => all.slice(at + 1).map((other) => [one, other]));
        const pair = pairs.find(([one, other]) =>
          Math.abs(wrap(one.center - other.center)) < one.kappa ** -0.5 + other.kappa ** -0.5
        );
        joined = pair !== undefined;
        if (!pair) continue;
        const amplitudes = pair.map((bump) => bump.amplitude);
        const center = circularMean(pair.map((bump) => bump.center), amplitudes);
        const whole = { center, amplitude: amplitudes[0] + amplitudes[1], kappa: NEW.kappa };
        this.#attempt(frame, pair[0], undefined, -Infinity);
        this.#attempt(frame, pair[1], whole, -Infinity);
      }
      for (const bump of this.frames[frame]) {
        if (bump.amplitude < minAmplitude) this.#attempt(frame, bump, undefined, -Infinity);
      }
    });
  }
}
