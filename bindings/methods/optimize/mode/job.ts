// The job behind `optimize`. It searches from each start in turn, and then examines the best end.
import type { Job } from "../../../run/job.js";
import { MOST_DOUBT } from "./newton.js";
import { Objective } from "./objective.js";
import type { Problem } from "./problem.js";
import { examine, type Flaw } from "./profile.js";
import {
  advanceSearch,
  isSameMode,
  levelOf,
  MOST_RESTARTS,
  poleAxis,
  restarted,
  type Search,
  startSearch,
} from "./search.js";

/** What is known once every search has ended. */
export interface Findings {
  /** The flaws of the best search's end. */
  flaws: Flaw[];
  /** The searches that ended at different modes, highest first. */
  modes: number[];
  /** For a search that met an infinite density: its index, and the axis of a pole or -1. */
  unbounded?: { search: number; axis: number };
}

export interface ModeState {
  searches: Search[];
  findings?: Findings;
}

/** The most iterations in one call of `advance`. */
const SLICE_ITERATIONS = 1024;

/**
 * The index of the best search. Of level ones it is the first that settled, so a user's own start keeps its labelling of a
 * symmetric model. A finite mode comes before an infinite density.
 */
export function bestOf(searches: readonly Search[]): number {
  const hasMode = searches.some(({ outcome }) => outcome === "stationary");
  const rivals = searches.filter(
    ({ outcome }) => outcome !== "repeated" && !(hasMode && outcome === "unbounded"),
  );
  const least = rivals.reduce((best, search) => (search.cost < best.cost ? search : best));
  const isLevel = ({ cost, outcome }: Search): boolean =>
    outcome === "stationary" && cost <= least.cost + levelOf(least);
  return searches.indexOf(rivals.find(isLevel) ?? least);
}

/** A search that ran out onto a plateau is stationary too, but has no curvature there. */
function isPeak({ outcome, polish, plateaus }: Search): boolean {
  if (outcome !== "stationary") return false;
  return polish
    ? polish.bends.every((bend, i) => bend > 0 && polish.doubts[i] < MOST_DOUBT)
    : plateaus.length === 0;
}

function distinctModes(
  objective: Objective,
  searches: readonly Search[],
  best: number,
  flaws: readonly Flaw[],
): number[] {
  const modes = [best];
  // Level ends are taken to lie on one ridge if there is one, since it may bend.
  const onRidge = flaws.some(({ kind }) => kind === "ridge" || kind === "infinity");
  const order = searches.map((_, index) => index).sort((a, b) => searches[a].cost - searches[b].cost);
  for (const index of order) {
    const search = searches[index];
    if (index === best || !isPeak(search)) continue;
    if (onRidge && search.cost <= searches[best].cost + levelOf(search)) continue;
    if (!modes.some((mode) => isSameMode(objective, searches[mode], search))) modes.push(index);
  }
  return modes;
}

function conclude(objective: Objective, state: ModeState): void {
  const { searches } = state;
  const best = bestOf(searches);
  const search = searches[best];
  const { flaws = [], better = undefined } =
    search.outcome === "stationary" || search.outcome === "stalled" ? examine(objective, search) : {};
  if (better && search.restarts < MOST_RESTARTS) {
    searches[best] = restarted(objective, search, better);
    return;
  }
  const modes = distinctModes(objective, searches, best, flaws);
  const runaway =
    search.outcome === "unbounded"
      ? best
      : searches.findIndex(({ outcome, cost }) => outcome === "unbounded" && cost < search.cost);
  const unbounded =
    runaway < 0 ? undefined : { search: runaway, axis: poleAxis(objective, searches[runaway]) };
  if (better) searches[best] = { ...search, ...better, outcome: "exhausted" };
  state.findings = { flaws, modes, ...(unbounded && { unbounded }) };
}

/** `report` makes the result. */
export function modeJob<Result>(
  problem: Problem,
  report: (state: ModeState) => Result,
): Job<ModeState, Result> {
  const unfinished = ({ searches }: ModeState): number => searches.findIndex(({ outcome }) => !outcome);
  return {
    where: problem.where,
    replayable: problem.replayable,
    isDone: ({ findings }) => findings !== undefined,
    progress(state) {
      const ended = state.searches.filter(({ outcome }) => outcome).length;
      const phase = ended < problem.starts ? "searching" : "examining";
      return { phase, fraction: state.findings ? 1 : ended / (problem.starts + 1) };
    },

    start(): ModeState {
      const objective = new Objective(problem);
      return {
        searches: Array.from({ length: problem.starts }, (_, index) => startSearch(objective, index)),
      };
    },

    advance(state, wanted): number {
      const objective = new Objective(problem);
      const { searches } = state;
      const most = Math.min(wanted, SLICE_ITERATIONS);
      let taken = 0;
      while (taken < most && !state.findings) {
        const index = unfinished(state);
        const before = searches[index];
        if (before)
          searches[index] = advanceSearch(objective, before, most - taken, searches.slice(0, index));
        else conclude(objective, state);
        taken += before ? Math.max(1, searches[index].iterations - before.iterations) : 1;
      }
      return taken;
    },

    result: report,
  };
}
