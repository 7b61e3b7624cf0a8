// Turns saved JSON back into a result. Every field is checked, since the file may be damaged or edited. This file
// is above the layers, as some results belong to a method.
import { FermiacError, show, type Warning } from "./core/errors.js";
import type { Point, Shape } from "./core/point.js";
import { isBuiltIn, isErrorNamed } from "./core/realms.js";
import { INTERVAL_METHODS } from "./methods/bootstrap/intervals.js";
import { BootstrapResult, VALUE_FORMS } from "./methods/bootstrap/result.js";
import { TemperedResult } from "./methods/evidence/tempered-result.js";
import { Fit, type Mode, type OptimizeResult } from "./methods/optimize/mode/result.js";
import type { FittedValues } from "./methods/optimize/optimize.js";
import { LooResult, POINTWISE, type PointwiseColumns } from "./methods/predictive/result.js";
import type { SimulationLayout } from "./methods/simulate/average.js";
import { Simulation } from "./methods/simulate/result.js";
import { COUNTS } from "./methods/simulate/sketch.js";
import { type SobolIndex, SobolIndices } from "./methods/simulate/sobol-result.js";
import { SimulationSummary } from "./methods/simulate/summary.js";
import { Chains } from "./results/chains.js";
import { countFromOne } from "./results/csv-names.js";
import { type ImportanceData, ImportanceResult } from "./results/importance-result.js";
import { RejectionResult } from "./results/rejection-result.js";
import { Sample, type SampleData } from "./results/sample.js";
import { decode, SAVED_VERSION, type SavedDraws } from "./results/saved.js";

/** The result that each kind of saved draws reads back as. */
export interface ResultsByKind<P extends Point = Point> {
  /** The draws of Markov chains. */
  chains: Chains<P>;
  /** Weighted draws. */
  importance: ImportanceResult<P>;
  /** Independent draws from rejection sampling. */
  rejection: RejectionResult<P>;
  /** Draws of equal weight, as from `drawsFrom` or a prediction. */
  sample: Sample<P>;
  /** The resamples of `bootstrap`, with its estimate and interval. */
  bootstrap: BootstrapResult;
  /** What `optimize` found. Its values are typed as a model's, and for any other target are the point. */
  fit: OptimizeResult<P, FittedValues>;
  /** The draws of `simulate`. */
  simulation: Simulation;
  /** What `simulate` gives with `keep: false`. */
  "simulation-summary": SimulationSummary;
  /** What `sobolIndices` gives. */
  "sobol-indices": SobolIndices;
  /** The weighted draws of `smc` or `annealedImportanceSample`, with their evidence. */
  tempered: TemperedResult<P>;
  /** The scores of `loo`. */
  loo: LooResult;
}

/** Without a `kind`, the type is that of a sampler's result, which programs narrow by its fields. */
type SamplerKind = "chains" | "importance" | "rejection" | "tempered";

/** These are saved as their base class's kind, with one more field of their own name. */
const SUBKINDS = ["simulation", "tempered", "bootstrap"];

type Fields = Record<string, unknown>;

/** A generator's state, in 32-bit words. It must not be all zeros. */
const STREAM_WORDS = 8;

const isText = (value: unknown): boolean => typeof value === "string";
const isNumber = (value: unknown): boolean => typeof value === "number";
const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) > 0;
const isBoolean = (value: unknown): boolean => typeof value === "boolean";
const isRecord = (value: unknown): boolean => typeof value === "object" && value !== null;
const isValues = (value: unknown): boolean => isNumber(value) || isRecord(value);
const isWarning = (value: unknown): boolean =>
  isRecord(value) && isText((value as Warning).code) && isText((value as Warning).message);
const isListOf = (value: unknown, isItem: (item: unknown) => boolean): value is unknown[] =>
  Array.isArray(value) && value.every(isItem);
/** Whether `value` is a Float64Array of whole rows: `count` of them if that is given, and at least one. */
const holdsRows = (value: unknown, width: number, count?: number): boolean =>
  isBuiltIn(value, "Float64Array") &&
  value.length > 0 &&
  value.length === width * (count ?? Math.floor(value.length / width));

/** A field that must be valid. `fromJSON` turns the TypeError into the error that users see. */
function field<Value>(fields: Fields, name: string, isValid: (value: unknown) => boolean): Value {
  if (!isValid(fields[name])) throw new TypeError(`its field "${name}" is missing or damaged`);
  return fields[name] as Value;
}

function optional<Value>(
  fields: Fields,
  name: string,
  isValid: (value: unknown) => boolean,
): Value | undefined {
  return fields[name] === undefined ? undefined : field(fields, name, isValid);
}

/** Reads the fields that every kind of result has. */
function readCommon(fields: Fields): {
  names: string[];
  shape: Shape;
  space: undefined;
  warnings: Warning[];
} {
  const names = field<string[]>(
    fields,
    "names",
    (list) => isListOf(list, isText) && list.length > 0 && new Set(list).size === list.length,
  );
  const dimension = field<number>(fields, "dimension", (size) =>
    fields.kind === "chains" && fields.reported
      ? Number.isInteger(size) && (size as number) > 0
      : size === names.length,
  );
  const shape = { dimension, scalar: field<boolean>(fields, "scalar", isBoolean) };
  return {
    names: countFromOne(names, optional(fields, "indicesFromOne", (list) => isListOf(list, isText)) ?? []),
    shape,
    space: undefined,
    warnings: field(fields, "warnings", (list) => isListOf(list, isWarning)),
  };
}

function readChains(fields: Fields): Chains {
  const common = readCommon(fields);
  const statistics = field<string[]>(fields, "statistics", (list) => isListOf(list, isText));
  const width = common.shape.dimension + 1 + statistics.length;
  const rows = field<Float64Array[]>(
    fields,
    "rows",
    (list) =>
      isListOf(list, (rows) => holdsRows(rows, width)) &&
      new Set(list.map((rows) => (rows as Float64Array).length)).size === 1,
  );
  const matchesRows = (values: unknown): boolean =>
    holdsRows(values, common.names.length, rows[0].length / width);
  return new Chains({
    ...common,
    statistics,
    rows,
    reported: optional(
      fields,
      "reported",
      (list) => isListOf(list, matchesRows) && list.length === rows.length,
    ),
    imported: optional(fields, "imported", isBoolean),
    acceptanceRate: field(fields, "acceptanceRate", isNumber),
    details: field(fields, "details", isRecord),
  });
}

/** Adds what `smc` and `annealedImportanceSample` save beside their weighted draws. */
function readTempered(fields: Fields, data: ImportanceData): TemperedResult {
  const areEnds = (list: unknown): boolean =>
    isListOf(list, Number.isInteger) &&
    list.length > 1 &&
    list.at(-1) === data.logWeights.length &&
    (list as number[]).every((end, group, ends) => end >= (ends[group - 1] ?? 0));
  return new TemperedResult({
    ...data,
    ends: field(fields, "ends", areEnds),
    powers: field(fields, "powers", (list) => isListOf(list, isNumber)),
    acceptanceRate: field(fields, "acceptanceRate", isNumber),
  });
}

function readImportance(fields: Fields): ImportanceResult {
  const common = readCommon(fields);
  const logWeights = field<Float64Array>(
    fields,
    "logWeights",
    (values) => holdsRows(values, 1) && (values as Float64Array).every((value) => value < Infinity),
  );
  const data: ImportanceData = {
    ...common,
    where: "fromJSON",
    logWeights,
    draws: field(fields, "draws", (values) => holdsRows(values, common.names.length, logWeights.length)),
    normalized: field(fields, "normalized", isBoolean),
    stream: field(
      fields,
      "stream",
      (words) => isBuiltIn(words, "Int32Array") && words.length === STREAM_WORDS && words.some(Boolean),
    ),
    paretoK: optional(fields, "paretoK", isNumber),
  };
  const tempered = optional<Fields>(fields, "tempered", isRecord);
  return tempered ? readTempered(tempered, data) : new ImportanceResult(data);
}

function readRejection(fields: Fields): RejectionResult {
  const common = readCommon(fields);
  return new RejectionResult({
    ...common,
    draws: field(fields, "draws", (values) => holdsRows(values, common.names.length)),
    attempts: field(fields, "attempts", Number.isInteger),
    logNormalizer: field(fields, "logNormalizer", isNumber),
  });
}

/** Adds what `bootstrap` saves beside its resamples. */
function readBootstrap(fields: Fields, data: SampleData): Sample {
  const isForEachName = (values: unknown): boolean => holdsRows(values, data.names.length, 1);
  return new BootstrapResult(data, {
    form: field(fields, "form", (form) => VALUE_FORMS.includes(form as never)),
    estimates: field(fields, "estimates", isForEachName),
    accelerations: field(fields, "accelerations", isForEachName),
    method: field(fields, "method", (method) => INTERVAL_METHODS.includes(method as never)),
    confidence: field(fields, "confidence", (level) => typeof level === "number" && level > 0 && level < 1),
    warnings: field(fields, "warnings", (list) => isListOf(list, isWarning)),
  });
}

function readLayout(fields: Fields, columns: number, samples: number): SimulationLayout {
  const layout = field<Fields>(fields, "simulation", isRecord);
  const methods: unknown[] = ["plain", "antithetic", "latin-hypercube", "sobol"];
  return {
    method: field(layout, "method", (method) => methods.includes(method)),
    width: field(layout, "width", (width) => isCount(width) && samples % width === 0),
    outputs: field(layout, "outputs", (outputs) => isCount(outputs) && outputs <= columns),
    dimension: field(layout, "dimension", Number.isInteger),
  };
}

function readSimulationSummary(fields: Fields): SimulationSummary {
  const { names, warnings } = readCommon(fields);
  const [samples, groups] = ["samples", "groups"].map((name) => field<number>(fields, name, isCount));
  const [means, sds, errors] = ["means", "sds", "errors"].map((name) =>
    field<Float64Array>(fields, name, (values) => holdsRows(values, names.length, 1)),
  );
  const bins = field<Float64Array[]>(
    fields,
    "bins",
    (list) => isListOf(list, (rows) => holdsRows(rows, COUNTS + groups)) && list.length === names.length,
  );
  const layout = readLayout(fields, names.length, samples);
  return new SimulationSummary({ names, samples, layout, warnings, means, sds, errors, bins, groups });
}

function readSobolIndices(fields: Fields): SobolIndices {
  const { names, warnings } = readCommon(fields);
  const isInterval = (ends: unknown): boolean => isListOf(ends, isNumber) && ends.length === 2;
  const hasIndex = (row: Fields, key: string): boolean =>
    isNumber(row[key]) && isNumber(row[`${key}Error`]) && isInterval(row[`${key}Interval`]);
  const isRow = (row: unknown): boolean =>
    isRecord(row) &&
    isText((row as Fields).name) &&
    ["firstOrder", "total"].every((key) => hasIndex(row as Fields, key));
  const indices = field<SobolIndex[][]>(
    fields,
    "indices",
    (list) => isListOf(list, (rows) => isListOf(rows, isRow)) && list.length === names.length,
  );
  const [samples, evaluations] = ["samples", "evaluations"].map((name) =>
    field<number>(fields, name, isCount),
  );
  return new SobolIndices(names, indices, samples, evaluations, warnings);
}

function readSample(fields: Fields): Sample {
  const { names, shape, warnings } = readCommon(fields);
  // The result of `predict` keeps its draws under another name.
  const key = "values" in fields ? "values" : "draws";
  const draws = field<Float64Array>(fields, key, (values) => holdsRows(values, names.length));
  const count = draws.length / names.length;
  if (fields.simulation !== undefined)
    return new Simulation({
      names,
      draws,
      warnings,
      layout: readLayout(fields, names.length, count),
    }) as Sample;
  const data: SampleData = {
    names,
    draws,
    warnings,
    scalar: shape.scalar,
    chains: optional(
      fields,
      "chains",
      (chains) => Number.isInteger(chains) && (chains as number) > 0 && count % (chains as number) === 0,
    ),
    groups: optional(
      fields,
      "groups",
      (groups) =>
        isBuiltIn(groups, "Int32Array") &&
        groups.length === count &&
        groups.every((group) => group >= 0 && group < count),
    ),
  };
  const figures = optional<Fields>(fields, "bootstrap", isRecord);
  return figures ? readBootstrap(figures, data) : new Sample(data);
}

function readLoo(fields: Fields): LooResult {
  const names = field<string[]>(fields, "names", (list) => isListOf(list, isText));
  const columns = POINTWISE.map((key) => [
    key,
    field(fields, key, (values) => holdsRows(values, names.length, 1)),
  ]);
  return new LooResult({
    names,
    samples: field(fields, "samples", isCount),
    observed: optional(fields, "observed", (values) => holdsRows(values, 1)),
    warnings: field(fields, "warnings", (list) => isListOf(list, isWarning)),
    ...(Object.fromEntries(columns) as PointwiseColumns),
  });
}

function readMode(fields: Fields): Mode<Point, unknown> {
  return {
    point: field(fields, "point", (point) => isNumber(point) || holdsRows(point, 1)),
    values: field(fields, "values", isValues),
    logDensity: field(fields, "logDensity", isNumber),
  };
}

function readFit(fields: Fields): Fit {
  const names = field<string[]>(fields, "names", (list) => isListOf(list, isText));
  const isForEachName = (values: unknown): boolean => holdsRows(values, names.length, 1);
  const hasEach = (list: unknown, isItem: (item: unknown) => boolean): boolean =>
    isListOf(list, isItem) && list.length === names.length;
  return Fit.restored(
    {
      ...readMode(fields),
      standardErrors: field(fields, "standardErrors", isValues),
      names,
      converged: field(fields, "converged", isBoolean),
      modes: field<Fields[]>(fields, "modes", (list) => isListOf(list, isRecord)).map(readMode),
      iterations: field(fields, "iterations", Number.isInteger),
      warnings: field(fields, "warnings", (list) => isListOf(list, isWarning)),
      flatValues: field(fields, "flatValues", isForEachName),
      flatErrors: field(fields, "flatErrors", isForEachName),
    },
    optional(fields, "covariance", (rows) => hasEach(rows, (row) => hasEach(row, isNumber))),
  );
}

function read(saved: unknown, wanted: string | undefined): ResultsByKind[keyof ResultsByKind] {
  const parsed = typeof saved === "string" ? JSON.parse(saved.replace(/^\uFEFF/, "")) : saved;
  const { format, version, kind } = (parsed ?? {}) as SavedDraws;
  if (format !== "fermiac-draws") throw new TypeError('its format is not "fermiac-draws"');
  if (version !== SAVED_VERSION) {
    const message = `fromJSON: these draws have format version ${show(version)}, and this release reads version ${SAVED_VERSION}. Use the release that wrote them, or a later one.`;
    throw new FermiacError("unsupported-version", message);
  }
  if (wanted !== undefined && kind !== wanted && !(SUBKINDS.includes(wanted) && parsed[wanted]))
    throw new TypeError(`its kind is ${show(kind)}, not ${show(wanted)}`);
  const fields = decode(parsed) as Fields;
  if (kind === "chains") return readChains(fields);
  if (kind === "importance") return readImportance(fields);
  if (kind === "rejection") return readRejection(fields);
  if (kind === "simulation-summary") return readSimulationSummary(fields);
  if (kind === "loo") return readLoo(fields);
  if (kind === "sobol-indices") return readSobolIndices(fields);
  if (kind === "fit") return readFit(fields) as ResultsByKind["fit"];
  if (kind === "sample") return readSample(fields);
  throw new TypeError(`its kind, ${show(kind)}, is unknown`);
}

/**
 * Reads back a result that was saved as JSON.
 *
 * @param saved - What `JSON.stringify(result)` or `result.toJSON()` gave.
 * @param kind - The kind of result to expect, which also sets the type returned. Any other kind is an error.
 * @example
 * ```ts
 * import { fromJSON, metropolis, normal } from "fermiac";
 *
 * const text = JSON.stringify(metropolis({ target: normal(0, 1), initial: 0, samples: 200, seed: 1 }));
 * console.log(fromJSON(text, "chains").summary());
 * ```
 */
export function fromJSON<Kind extends keyof ResultsByKind = SamplerKind, P extends Point = Point>(
  saved: string | object,
  kind?: Kind,
): ResultsByKind<P>[Kind] {
  try {
    return read(saved, kind) as ResultsByKind<P>[Kind];
  } catch (cause) {
    if (!isErrorNamed(cause, "TypeError", "SyntaxError")) throw cause;
    const message = `fromJSON: this cannot be read as saved draws: ${cause.message}. Pass what JSON.stringify(result) gave, whole and unchanged.`;
    throw new FermiacError("bad-format", message, { cause });
  }
}
