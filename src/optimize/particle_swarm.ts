// Particle swarm optimisation (Kennedy and Eberhart 1995), with the constants of Clerc (2012).

import { checkNumber, checkOptions } from "../../kernels/checks.ts";
import { populationSize, type Search, type SearchSetting, startingPoint } from "./search_method.ts";

interface Particle {
  position: Float64Array;
  velocity: Float64Array;
  best: Float64Array;
  loss: number;
}

/** Each particle is drawn to its own best point and to the swarm's. */
export function particleSwarm(setting: SearchSetting): Search {
  const { random, params } = setting;
  checkOptions("PSO", params, ["popsize", "omega", "phip", "phig"]);
  const size = populationSize(setting, 40, 2);
  const inertia = checkNumber("omega", params.omega ?? 0.5 / Math.LN2);
  const [ownPull, swarmPull] = ["phip", "phig"].map((name) =>
    checkNumber(name, params[name] ?? 0.5 + Math.LN2)
  );
  const swarm: Particle[] = [];
  const owners = new WeakMap<Float64Array, Particle>();
  let leader: Particle | undefined;
  let asked = 0;

  function launch(index: number): Particle {
    const position = startingPoint(setting, index);
    const velocity = position.map((x) => (random.uniform() - x) / 2);
    return { position, velocity, best: position, loss: Infinity };
  }

  function move(particle: Particle): void {
    const { velocity, best } = particle;
    particle.position = particle.position.map((x, at) => {
      // Until a loss is finite, there is nothing to be drawn to.
      const goal = leader?.best[at] ?? random.uniform();
      velocity[at] = inertia * velocity[at] + ownPull * random.uniform() * (best[at] - x) +
        swarmPull * random.uniform() * (goal - x);
      const moved = x + velocity[at];
      if (moved < 0 || moved > 1) velocity[at] *= -0.5;
      return Math.min(1, Math.max(0, moved));
    });
  }

  return {
    ask() {
      const index = asked++ % size;
      if (asked > size) move(swarm[index]);
      else swarm.push(launch(index));
      owners.set(swarm[index].position, swarm[index]);
      return swarm[index].position;
    },
    tell(point, loss) {
      const particle = owners.get(point)!;
      if (loss <= particle.loss) Object.assign(particle, { best: point, loss });
      if (loss < (leader?.loss ?? Infinity)) leader = particle;
    },
  };
}
