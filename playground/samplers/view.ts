// Samplers, live: the controls, and the loop that runs while the view is in sight.
import { type Model, model, Rng } from "fermiac";
import { byId, onWidthChange, setText, showError } from "../shared/dom.js";
import { field, readNumber, setChoices } from "../shared/form.js";
import { fixed, whole } from "../shared/format.js";
import { showDiagnostics } from "./diagnostics.js";
import { METHODS } from "./methods.js";
import { Player } from "./player.js";
import { Scatter } from "./scatter.js";
import { TARGETS, type Target } from "./targets.js";

interface Scene {
  target: Target;
  density: Model;
  scatter: Scatter;
}

const DIAGNOSTICS_EVERY_MS = 500;
/** On a slow device, diagnostics wait this many times as long as they last took. */
const DIAGNOSTICS_REST = 8;

const form = byId<HTMLFormElement>("samplers-form");
const canvas = byId<HTMLCanvasElement>("samplers-canvas");
let scene: Scene;
let player: Player | undefined;
let isPaused = matchMedia("(prefers-reduced-motion: reduce)").matches;
let frameRequest = 0;
let diagnoseAt = 0;

function chooseTarget(): void {
  const target = TARGETS[field(form, "target").value];
  const density = model(target.declare);
  scene = { target, density, scatter: new Scatter(canvas, density, target.window) };
  setText(byId("samplers-hint"), target.hint);
}

function chooseMethod(): void {
  const { label, min, max, step } = METHODS[field(form, "method").value].tuning;
  setText(byId("samplers-tuning"), label);
  Object.assign(field(form, "tuning"), { value: "", min, max, step });
}

function showState(): void {
  const { chains, run } = player ?? {};
  const activity = run?.progress.phase === "warmup" ? "Warming up" : "Sampling";
  const state = !run ? "Stopped" : run.done ? "Done" : isPaused ? "Paused" : activity;
  setText(byId("samplers-status"), state);
  setText(byId("samplers-pause"), run?.done ? "Play" : isPaused ? "Resume" : "Pause");
  const count =
    chains && `${whole(chains.samples)} draws a chain, acceptance ${fixed(chains.acceptanceRate, 2)}`;
  setText(byId("samplers-count"), count ?? "");
  byId<HTMLProgressElement>("samplers-progress").value = run?.progress.fraction ?? 0;
}

function redraw(withDiagnostics = true): void {
  scene.scatter.draw(player?.chains, !player?.run.done);
  showState();
  if (!withDiagnostics) return;
  const start = performance.now();
  showDiagnostics(player?.chains, scene.target);
  const end = performance.now();
  diagnoseAt = end + Math.max(DIAGNOSTICS_EVERY_MS, DIAGNOSTICS_REST * (end - start));
}

function stopWith(error: unknown): void {
  player = undefined;
  showError(byId("samplers-error"), error);
  redraw();
}

function schedule(since = performance.now()): void {
  cancelAnimationFrame(frameRequest);
  if (!player || isPaused || (player.run.done && player.chains) || byId("samplers-view").hidden) return;
  const current = player;
  frameRequest = requestAnimationFrame((now) => {
    try {
      const hasNewDraws = current.advance(now - since, Number(field(form, "speed").value));
      if (hasNewDraws) redraw(current.run.done || now >= diagnoseAt);
      else showState();
    } catch (error) {
      stopWith(error);
    }
    schedule(now);
  });
}

function restart(): void {
  const { target, density } = scene;
  try {
    const [chains, samples, seed, tuning] = ["chains", "samples", "seed", "tuning"].map((name) =>
      readNumber(form, name),
    );
    // Scattered over the middle of the window, so that chains can disagree.
    const initial = (_chain: number, rng: Rng): number[] =>
      target.window.map(([low, high]) => low + (0.2 + 0.6 * rng.uniform()) * (high - low));
    const options = { target: density, initial, chains, samples, seed };
    player = new Player(METHODS[field(form, "method").value].start(options, tuning || undefined));
    showError(byId("samplers-error"));
    redraw();
    diagnoseAt = 0;
  } catch (error) {
    stopWith(error);
  }
  schedule();
}

function replay(): void {
  isPaused = false;
  restart();
}

function togglePause(): void {
  if (!player || player.run.done) replay();
  else {
    isPaused = !isPaused;
    redraw();
    schedule();
  }
}

export function mount(): void {
  setChoices(form, "target", Object.keys(TARGETS));
  setChoices(form, "method", Object.keys(METHODS));
  chooseTarget();
  chooseMethod();
  form.addEventListener("change", (event) => {
    const { name } = event.target as HTMLInputElement;
    if (name === "target") chooseTarget();
    if (name === "method") chooseMethod();
    if (name !== "speed") replay();
  });
  byId("samplers-pause").addEventListener("click", togglePause);
  byId("samplers-replay").addEventListener("click", replay);
  byId("samplers-reseed").addEventListener("click", () => {
    field(form, "seed").valueAsNumber = new Rng().integer(0, 1_000_000);
    replay();
  });
  addEventListener("hashchange", () => schedule());
  onWidthChange(canvas, () => redraw());
  restart();
}
