// Lets lanes draw ahead, into a buffer. A fill kernel keeps its generator in registers, so it makes a run of draws for one
// lane in half the time that one draw for each lane takes. The draws stay the same as long as no other kind follows them.
import { type Expression, literal, operation } from "../program.js";
import { type DrawKernel, fillOf } from "./draws.js";
import { allSteps, read, rewriteSteps, type Step, type Steps } from "./steps.js";

type Draw = Extract<Step, { kind: "draw" }>;

export const BUFFER_LENGTH = 32;
/** A refill is this share of the draws so far, which bounds those that are never used. */
const GROWTH = 0.25;

/** The draws from the first one in a loop on, if they are of one kind and no other kind can come after any of them. */
function lastDraws(steps: Steps, kernels: readonly DrawKernel[]): Draw[] {
  const drawsIn = (list: Steps): Draw[] => allSteps(list).filter((step) => step.kind === "draw");
  const draws = drawsIn(steps);
  const isAlike = ({ kernel }: Draw): boolean => kernels[kernel] === kernels[draws[draws.length - 1].kernel];
  const loops = allSteps(steps).flatMap((step) => (step.kind === "loop" ? [drawsIn(step.body)] : []));
  const first = draws.findIndex((draw, k) => {
    const around = loops.filter((inside) => inside.includes(draw));
    return around.length > 0 && [...around.flat(), ...draws.slice(k)].every(isAlike);
  });
  return first < 0 ? [] : draws.slice(first);
}

/**
 * The same steps with a buffer, if they can have one. Its fill kernel is added to `kernels`.
 * It pays only if the `cursor` turns out to be the same for all lanes.
 */
export function drawingAhead(
  steps: Steps,
  kernels: DrawKernel[],
  newVariable: () => number,
): { steps: Steps; buffer: number; cursor: number } | undefined {
  const draws = new Set<Step>(lastDraws(steps, kernels));
  const [first] = draws;
  const fill = first && fillOf(kernels[(first as Draw).kernel]);
  if (!fill) return undefined;
  const kernel = kernels.push(fill) - 1;
  const [buffer, cursor, size, total] = Array.from({ length: 4 }, newVariable);
  const assign = (variable: number, value: Expression): Step => ({ kind: "assign", variable, value });
  const buffered = rewriteSteps(steps, (step, original): Step | Steps => {
    if (!draws.has(original)) return step;
    const wanted = operation("add", operation("floor", operation("mul", read(total), GROWTH)), 2);
    const refill: Steps = [
      assign(size, operation("min", wanted, BUFFER_LENGTH)),
      { kind: "draw", variable: buffer, kernel, args: [read(size)] },
      assign(total, operation("add", read(total), read(size))),
      assign(cursor, literal(0)),
    ];
    return [
      { kind: "if", test: operation("eq", read(cursor), read(size)), ifTrue: refill, ifFalse: [] },
      assign((step as Draw).variable, {
        kind: "element",
        array: read(buffer),
        index: read(cursor),
        type: "number",
        at: 0,
      }),
      assign(cursor, operation("add", read(cursor), 1)),
    ];
  });
  const start = [cursor, size, total].map((variable) => assign(variable, literal(0)));
  return { steps: [...start, ...buffered], buffer, cursor };
}
