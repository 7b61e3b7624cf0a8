// Checks the `correlations` option, and finds the copula that has those rank correlations.
import { correlateScores, scaleToStudentT } from "#kernels/simulate";
import { expm1 } from "../../../../assembly/math/exp";
import { checkChoice } from "../../../core/checks.js";
import { FermiacError, invalid, show } from "../../../core/errors.js";
import { suggestion } from "../../../core/suggest.js";
import { studentT } from "../../../distributions/families/student-t.js";
import { pinned, viewOf } from "../../../engine/resident.js";
import { byName, type Inputs, type Source } from "../inputs/inputs.js";
import type { Coupling } from "../inputs/sampler.js";
import { curveMap, scoreMapOf, scoreOfValue } from "../inputs/score-map.js";
import { factorGroups, type Group } from "./groups.js";
import { conflictIn, nearestCorrelations } from "./nearest.js";
import { chiSquared, type RankCurve, rankCurve, ranksOf } from "./rank-curve.js";

/** Two inputs, and their rank correlation: Spearman's coefficient, from -1 to 1. */
export type RankCorrelation<Name extends string = string> = readonly [
  first: Name,
  second: Name,
  correlation: number,
];

/** How the inputs of `simulate` depend on each other. */
export interface CopulaOptions<Name extends string = string> {
  /** Rank correlations between pairs of inputs. That of a pair which is not listed is 0. */
  correlations?: readonly RankCorrelation<Name>[];
  /** Default `"gaussian"`. Under `"t"`, the inputs that `correlations` names are more often extreme together. */
  copula?: "gaussian" | "t";
  /** Those of a t copula, at least 1. The fewer, the more often extremes coincide. Default 4. */
  degreesOfFreedom?: number;
}

type Member = Source & { kind: "quantile" };

/** The rank correlations that were asked for, and how each pair's depends on the copula's. */
interface Request {
  readonly where: string;
  readonly names: readonly string[];
  /** Their places, in order of name. */
  readonly order: readonly number[];
  readonly ranks: Float64Array;
  curveOf(i: number, j: number): RankCurve;
}

/** A rank correlation counts as reached within this. It allows for figures that were rounded to three places. */
const TOLERANCE = 0.002;
const MOST_MEMBERS = 1000;
const MOST_SHOWN = 15;

function memberNamed(where: string, option: string, name: unknown, inputs: Inputs): Member | undefined {
  const source = inputs.sources.find((each) => each.name === name);
  if (source?.kind === "quantile") return source;
  // A scenario may fix an input, and keep its list of correlations.
  if (source?.kind === "constant") return undefined;
  if (source || inputs.names.includes(name as string) || inputs.keys.includes(name as string)) {
    const message = `${where}: ${option} names ${show(name)}, which is not one number with a quantile function. Give an array of distributions and name its elements, or make a distribution from its draws with empirical.`;
    throw new FermiacError("invalid-option", message);
  }
  const message = `${where}: ${option} names ${show(name)}, which is not an input.${suggestion(String(name), inputs.names)} The inputs are ${show(inputs.names)}.`;
  throw new FermiacError("unknown-name", message);
}

/** The members come in the order that they are first named, which is the order of any error's pairs. */
function readPairs(
  where: string,
  given: unknown,
  inputs: Inputs,
): { members: Member[]; ranks: Float64Array } {
  const example = '["a", "b", 0.5]';
  if (!Array.isArray(given)) throw invalid(where, "correlations", given, `an array such as [${example}]`);
  const places = new Map<Member, number>();
  const found = new Map<unknown, Member | undefined>();
  const pairs = Array.from(given).flatMap((entry: unknown, index) => {
    const option = `correlations[${index}]`;
    if (!Array.isArray(entry) || entry.length !== 3 || entry[0] === entry[1] || typeof entry[0] !== "string")
      throw invalid(where, option, entry, `two different inputs and a correlation, such as ${example}`);
    const rank: unknown = entry[2];
    if (!(typeof rank === "number" && Math.abs(rank) <= 1))
      throw invalid(where, `${option}[2]`, rank, "a number from -1 to 1");
    const [i, j] = entry.slice(0, 2).map((name) => {
      const member = found.get(name) ?? memberNamed(where, option, name, inputs);
      found.set(name, member);
      if (member && !places.has(member)) places.set(member, places.size);
      return member ? (places.get(member) as number) : -1;
    });
    return i < 0 || j < 0 ? [] : [{ i, j, rank, option }];
  });
  const { size } = places;
  if (size > MOST_MEMBERS) {
    const message = `${where}: correlations names ${size} inputs, over the limit of ${MOST_MEMBERS}. Make them depend on a few shared inputs inside f.`;
    throw new FermiacError("too-large", message);
  }
  const ranks = new Float64Array(size * size).fill(Number.NaN);
  for (const { i, j, rank, option } of pairs) {
    const earlier = ranks[i * size + j];
    if (!Number.isNaN(earlier) && earlier !== rank)
      throw invalid(where, `${option}[2]`, rank, `${earlier}, as an earlier entry gives for the same pair`);
    ranks[i * size + j] = ranks[j * size + i] = rank;
  }
  return { members: [...places.keys()], ranks: ranks.map((rank) => rank || 0) };
}

/** Pairs whose inputs have the same ties share a curve. */
function curvesFor(members: readonly Member[], df: number): Request["curveOf"] {
  const ranks = members.map(({ distribution }) => ranksOf(distribution, df));
  const texts = ranks.map((each) => JSON.stringify(each));
  const kinds = texts.map((text) => texts.indexOf(text));
  const curves = new Map<number, RankCurve>();
  return (first, second) => {
    // The other way round, a curve would differ by rounding.
    const [i, j] = texts[first] < texts[second] ? [first, second] : [second, first];
    const key = kinds[i] * kinds.length + kinds[j];
    const curve = curves.get(key) ?? rankCurve(ranks[i], ranks[j], df);
    curves.set(key, curve);
    return curve;
  };
}

/** The symmetric matrix with a unit diagonal that has these entries above it. */
function symmetric(size: number, entry: (i: number, j: number) => number): Float64Array {
  const matrix = new Float64Array(size * size).fill(1);
  for (let i = 0; i < size; i++)
    for (let j = i + 1; j < size; j++) matrix[i * size + j] = matrix[j * size + i] = entry(i, j);
  return matrix;
}

function copulaMatrix({ names, curveOf }: Request, ranks: Float64Array): Float64Array {
  return symmetric(names.length, (i, j) => curveOf(i, j).correlationFor(ranks[i * names.length + j]));
}

/** The pairs among the `chosen` inputs, as the option lists them. */
function pairsOf(
  names: readonly string[],
  ranks: Float64Array,
  chosen = [...names.keys()],
): RankCorrelation[] {
  return chosen.flatMap((i) =>
    chosen
      .filter((j) => j > i)
      .map((j): RankCorrelation => [names[i], names[j], ranks[i * names.length + j]]),
  );
}

function listPairs(pairs: readonly RankCorrelation[]): string {
  const shown = pairs.slice(0, MOST_SHOWN).map((pair) => show(pair));
  return shown.join(", ") + (pairs.length > MOST_SHOWN ? ` and ${pairs.length - MOST_SHOWN} more` : "");
}

/** Rounds rank correlations to three places, shrinking them as little as it takes for them to stay possible. */
function roundedWithin(request: Request, ranks: Float64Array): Float64Array {
  for (let shrink = 0; ; shrink = 2 * shrink || 5e-4) {
    const rounded = ranks.map(
      (rank) => Math.trunc(1000 * rank * Math.max(0, 1 - shrink) * (1 + 1e-6)) / 1000 + 0,
    );
    if (shrink >= 1 || factorGroups(copulaMatrix(request, rounded), request.order)) return rounded;
  }
}

function impossible(
  request: Request,
  fault: string,
  reached: Float64Array,
  isNearest: boolean,
): FermiacError {
  const { where, names, ranks } = request;
  const asked = pairsOf(names, ranks);
  const offered = pairsOf(names, roundedWithin(request, reached));
  const changed = offered.filter((pair, index) => pair[2] !== asked[index][2]);
  const message = `${where}: ${fault} ${isNearest ? "The nearest" : "A nearby"} possible set has ${listPairs(changed)}. This error's cause.correlations holds the whole of that set.`;
  const correlations = offered.filter((pair, index) => pair[2] !== 0 || asked[index][2] !== 0);
  return new FermiacError("impossible-correlations", message, { cause: { correlations } });
}

/** The factors of the copula's correlation matrix. */
function copulaGroups(request: Request): Group[] {
  const { names, order, ranks, curveOf } = request;
  const size = names.length;
  const matrix = copulaMatrix(request, ranks);
  const faults: string[] = [];
  const reachable = symmetric(size, (i, j) => {
    const [asked, correlation] = [ranks[i * size + j], matrix[i * size + j]];
    const limit = Math.abs(correlation) === 1 ? curveOf(i, j).rankAt(correlation) : asked;
    if (Math.abs(limit - asked) <= TOLERANCE) return asked;
    faults.push(
      `Tied values keep the rank correlation of ${show(names[i])} and ${show(names[j])} from reaching ${asked}: its limit is ${limit.toFixed(3)}.`,
    );
    return limit;
  });
  const describe = (): string => faults.slice(0, MOST_SHOWN).join(" ");
  const groups = factorGroups(matrix, order);
  if (groups && faults.length === 0) return groups;
  if (groups) throw impossible(request, describe(), reachable, true);

  const { nearest, isNearest } = nearestCorrelations(matrix, size);
  const reached = symmetric(size, (i, j) => curveOf(i, j).rankAt(nearest[i * size + j]));
  const isClose = pairsOf(
    names,
    reached.map((rank, at) => rank - ranks[at]),
  ).every(([, , miss]) => Math.abs(miss) <= TOLERANCE);
  // The nearest matrix is singular, and a hair's shrinking lets it be factorised.
  const repaired = symmetric(size, (i, j) => nearest[i * size + j] * (1 - 1e-7));
  const close = isClose && factorGroups(matrix, order, repaired);
  if (close) return close;
  const conflict = pairsOf(names, ranks, conflictIn(matrix, size));
  const hint = conflict.some(([, , rank]) => rank === 0) ? " A pair that is not listed counts as 0." : "";
  faults.unshift(`these rank correlations cannot all hold under this copula: ${listPairs(conflict)}.${hint}`);
  throw impossible(request, describe(), reached, isNearest);
}

/** Turns correlated normal scores into the normal scores of a t copula. The last column drives the chi-squared draw. */
function tScores(df: number, size: number): Coupling["bind"] {
  const t = studentT(df);
  const chiSquareMap = scoreMapOf(chiSquared(df));
  const scoreMap = curveMap((rough) =>
    scoreOfValue(t, Math.sign(rough) * Math.sqrt(df * expm1((rough * rough) / df))),
  );
  return () => {
    const [toChiSquare, toScore] = [chiSquareMap(), scoreMap()];
    let spare = new Float64Array(0);
    return (scores, count) => {
      const length = size * count;
      if (spare.length !== 2 * length + count) spare = new Float64Array(2 * length + count);
      const [rough, exact] = [spare.subarray(0, length), spare.subarray(length, 2 * length)];
      const chiSquares = spare.subarray(2 * length);
      toChiSquare(scores.subarray(length, length + count), chiSquares);
      rough.set(viewOf(scores).subarray(0, length));
      scaleToStudentT(chiSquares, df, size, rough, count);
      toScore(rough, exact);
      viewOf(scores).set(exact);
    };
  };
}

/** @internal */
export function resolveCopula(where: string, options: CopulaOptions, inputs: Inputs): Coupling | undefined {
  const { correlations, degreesOfFreedom } = options;
  const copula = checkChoice(where, "copula", options.copula ?? "gaussian", ["gaussian", "t"]);
  if (copula !== "t" && degreesOfFreedom !== undefined)
    throw invalid(where, "copula", options.copula, '"t" when degreesOfFreedom is given');
  const df = copula === "t" ? (degreesOfFreedom ?? 4) : Infinity;
  if (!(typeof df === "number" && df >= 1))
    throw invalid(where, "degreesOfFreedom", df, "a number of at least 1");
  if (correlations === undefined && copula === "gaussian") return undefined;

  const { members, ranks } = readPairs(where, correlations, inputs);
  const size = members.length;
  if (size === 0) return undefined;
  const groups = copulaGroups({
    where,
    names: members.map(({ name }) => name),
    order: [...members.keys()].sort((i, j) => byName(members[i], members[j])),
    ranks,
    curveOf: curvesFor(members, df),
  });
  const toT = df < Infinity ? tScores(df, size) : undefined;
  return {
    members: groups.flatMap(({ places }) => places.map((place) => members[place])),
    hasSharedScore: toT !== undefined,
    bind() {
      const [factors, scale] = [groups.map(({ factor }) => pinned(factor)), toT?.()];
      return (scores, count) => {
        let start = 0;
        for (const [index, { places }] of groups.entries()) {
          const end = start + places.length * count;
          correlateScores(factors[index], places.length, scores.subarray(start, end), count);
          start = end;
        }
        scale?.(scores, count);
      };
    },
  };
}
