// An instance of each public class and result, under the name that the API report gives its type.
import * as F from "fermiac";
import { CASES, callbacks, net } from "../run/methods.js";

const resultOf = (name: string) => CASES[name][0]({ ...CASES[name][1], seed: 1 });

let builder: F.ModelBuilder;
let expression: F.Expression;
const model = F.model((m) => {
  builder = m;
  expression = m.param("x", m.normal());
});
const chains = resultOf("nuts on a model");
const series = resultOf("filterSeries, compiled");
const jumps = resultOf("reversibleJump");
const tempered = resultOf("parallelTempering");

export const INSTANCES = {
  AdaptiveImportanceResult: resultOf("adaptiveImportanceSample"),
  AnnealResult: resultOf("anneal"),
  AnnealTrace: resultOf("anneal").trace,
  Answer: resultOf("net.query"),
  BayesNet: net,
  Bin: chains.histogram(0)[0],
  Chains: chains,
  CompiledDensity: model.prior,
  CompiledStateSpace: F.stateSpace(callbacks.level),
  Declarations: builder,
  DensityHandle: F.registerDensity(callbacks.square),
  Distribution: F.dirichlet([1, 1]),
  EngineInfo: F.engineInfo(),
  Evidence: resultOf("bridgeSample"),
  Expression: expression,
  FermiacError: new F.FermiacError("code", "message"),
  FilterStep: series.steps[0],
  FilteredSeries: series,
  GradientCheck: F.checkGradient({ target: model, at: [0] }),
  HamiltonianDetails: chains.details,
  ImportanceResult: resultOf("importanceSample"),
  IntegralResult: resultOf("integrate"),
  JumpResult: jumps,
  KernelDensity: chains.kde(0),
  Ladder: tempered.details,
  Model: model,
  ModelDistribution: builder.normal(),
  ModelDraws: jumps.models[0],
  MoveRate: jumps.moves[0],
  NormalizedDistribution: F.fromDensity(callbacks.likelihood),
  ParticleFilter: series.filter,
  BootstrapResult: resultOf("bootstrap"),
  Sample: F.drawsFrom([1, 2, 3]),
  Prediction: chains.predict(() => F.normal(), { seed: 1 }),
  Predictive: model.priorPredictive({ samples: 2, seed: 1 }),
  RejectionResult: resultOf("rejectionSample"),
  Rng: new F.Rng(1),
  Run: F.slice.start({ target: model }),
  Samples: resultOf("net.sample"),
  Simulation: resultOf("simulate"),
  SimulationSummary: resultOf("simulate, not kept"),
  SobolIndices: resultOf("sobolIndices"),
  Smoothed: series.filter.smooth({ paths: 2, seed: 1 }),
  SmoothedWeights: F.psis(resultOf("importanceSample").logWeights),
  SummaryRow: chains.summary()[0],
  TemperedResult: resultOf("smc"),
  UnivariateDistribution: F.normal(),
  WasmBuffer: new F.WasmBuffer(1),
};
