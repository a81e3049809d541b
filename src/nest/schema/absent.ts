// What PyNEST's module has and this interface does not, so that a script is told which it is.

const NAMES = `
  CollocatedSynapses ConnectionRules CreateMask CreateParameter DisableStructuralPlasticity
  Disconnect Displacement Distance DumpLayerConnections DumpLayerNodes EnableStructuralPlasticity
  FindCenterElement FindNearestElement GetLocalNodeCollection GetLocalVPs GetNodes GetPosition
  GetSourceNodes GetSourcePositions GetTargetNodes GetTargetPositions Install Models PlotLayer
  PlotProbabilityParameter PlotSources PlotTargets PrintNodes RunManager SelectNodesByMask
  SetAcceptableLatency SetMaxBuffered SyncProcesses TripartiteConnect help message raster_plot
  spatial spatial_distributions visualization voltage_trace
`.trim().split(/\s+/);

const INSTEAD: Readonly<Record<string, string>> = {
  CollocatedSynapses: "Connect once for each.",
  ConnectionRules: "Read connection_rules.",
  Models: "Read node_models or synapse_models.",
  RunManager: "Call Run, which needs no preparation.",
  raster_plot: "Give toSpikes(recorder.events, nodes) to a figure of saltatory/plot.",
  voltage_trace: "Give the meter's events to a figure of saltatory/plot.",
};

/** Refuses something of PyNEST's. */
export function refuseAbsent(name: string): never {
  throw new RangeError(`NEST's ${name} is not implemented. ${INSTEAD[name] ?? ""}`.trim());
}

/** Makes each use of one of these names, through `prototype`, say that it is not implemented. */
export function markAbsent(prototype: object, names: readonly string[] = NAMES): void {
  for (const name of names) {
    if (name in prototype) continue;
    Object.defineProperty(prototype, name, { get: () => refuseAbsent(name) });
  }
}
