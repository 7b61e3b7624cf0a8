// Where pointwise log likelihoods come from: a model's observations, an array in the draws, a matrix or a function.
import { copyNumbers, isArrayLike } from "../../core/checks.js";
import { FermiacError, invalid, show } from "../../core/errors.js";
import { indexOfName } from "../../core/names.js";
import type { Model } from "../../languages/model/model.js";
import type { Draws } from "../../results/draws.js";
import { badReturn, drawReader, namedPoints } from "../../results/named-point.js";
import type { PointwiseLikelihood } from "../../results/pointwise.js";
import { countRows, elementsOf } from "../../results/table.js";
import type { LooOptions } from "./loo.js";

const where = "loo";
/** The name that Stan programs give their pointwise log likelihoods, by custom. */
const USUAL_NAME = "log_lik";

const numbered = (length: number): string[] => Array.from({ length }, (_, i) => `observation ${i}`);

function fromArray({ names: all, table }: Draws, name: string): PointwiseLikelihood {
  const names = all.includes(name) ? [name] : elementsOf(where, all, name);
  const columns = Int32Array.from(names, (element) => indexOfName(all, element));
  return {
    names,
    fill(first, count, out): void {
      let next = 0;
      for (const rows of table.parts) {
        for (let at = 0; at < rows.length; at += table.width)
          for (let i = first; i < first + count; i++) out[next++] = rows[at + columns[i]];
      }
    },
  };
}

function fromMatrix(matrix: unknown, samples: number | undefined): PointwiseLikelihood {
  if (!isArrayLike(matrix) || !isArrayLike(matrix[0])) {
    const expected = "an array with a row for each draw, a function, or the name of an array in the draws";
    throw invalid(where, "logLikelihood", matrix, expected);
  }
  if (samples !== undefined && matrix.length !== samples)
    throw invalid(
      where,
      "the number of rows of logLikelihood",
      matrix.length,
      `${samples}, one for each draw`,
    );
  const { length } = matrix[0];
  const rows = Array.from(matrix, (row, at) => {
    if (isArrayLike(row) && row.length === length) return row;
    throw invalid(where, `logLikelihood[${at}]`, row, `${length} numbers, as in the first row`);
  });
  return {
    names: numbered(length),
    fill(first, count, out): void {
      for (const [at, row] of rows.entries())
        copyNumbers(where, `logLikelihood[${at}]`, row, first, out.subarray(at * count, (at + 1) * count));
    },
  };
}

function fromFunction(
  draws: Draws,
  f: (draw: unknown, item: unknown, index: number) => number,
  data: unknown,
): PointwiseLikelihood {
  if (!isArrayLike(data))
    throw invalid(where, "data", data, "an array with an item for each observation, which the function gets");
  const point = namedPoints(`${where}: logLikelihood`, draws.names)();
  const read = drawReader(draws.table, draws.drawShape, () => point);
  const weights = draws.drawWeights;
  const samples = countRows(draws.table);
  return {
    names: numbered(data.length),
    fill(first, count, out): void {
      for (let row = 0; row < samples; row++) {
        // A draw with no weight may be outside the support.
        if (weights?.[row] === 0) continue;
        const draw = read(row);
        for (let i = 0; i < count; i++) {
          const value = f(draw, data[first + i], first + i);
          if (typeof value !== "number") throw badReturn(`${where}: logLikelihood`, value, draw, "a number");
          out[row * count + i] = value;
        }
      }
    },
  };
}

function fromModel(target: Model, draws: Draws, observations: unknown): PointwiseLikelihood | undefined {
  if (!target?.body)
    throw invalid(where, "target", target, "a model. For any other target, pass logLikelihood in its place");
  return target.pointwiseLikelihood(where, draws, observations);
}

/** @internal The source that the options name. */
export function sourceOf(
  options: LooOptions<unknown, unknown>,
  draws: Draws | undefined,
): PointwiseLikelihood {
  const { target, logLikelihood, observations, data } = options;
  const isFunction = typeof logLikelihood === "function";
  if (data !== undefined && !isFunction)
    throw invalid(where, "data", data, "left out, unless logLikelihood is a function");
  if (logLikelihood !== undefined && observations !== undefined)
    throw invalid(where, "observations", observations, "left out when logLikelihood is given");
  if (logLikelihood !== undefined && !isFunction && typeof logLikelihood !== "string")
    return fromMatrix(logLikelihood, draws && countRows(draws.table));
  if (!draws)
    throw invalid(where, "draws", draws, "the result of a sampler, unless logLikelihood is a matrix");
  if (isFunction) return fromFunction(draws, logLikelihood, data);
  if (logLikelihood !== undefined) return fromArray(draws, logLikelihood as string);

  const own = target === undefined ? undefined : fromModel(target, draws, observations);
  if (own) return own;
  if (observations !== undefined) {
    const expected =
      "left out, unless target was made by model. To choose an array in the draws, pass its name as logLikelihood";
    throw invalid(where, "observations", observations, expected);
  }
  if (draws.names.some((name) => name.split("[")[0] === USUAL_NAME)) return fromArray(draws, USUAL_NAME);
  const message = `${where}: there is no target that calls m.observe, and the draws have no ${show(USUAL_NAME)}. Pass such a target or a logLikelihood, or compute ${USUAL_NAME} for each observation: by m.track in a model, or in a Stan program's generated quantities.`;
  throw new FermiacError("unknown-name", message);
}
