// The live picture: draws over the target's density. It is a canvas, as it is redrawn in every frame.
import type { Chains, Model } from "fermiac";
import type { Pair, Target } from "./targets.js";

/** The same as in `fermiac/plot`, whose legend below the picture serves for both. */
const CHAIN_COLORS = ["#4269d0", "#e09a12", "#2fa58c", "#a463f2", "#9c6b4e", "#5fb4e5", "#8a9a2b", "#9498a0"];
const DIVERGENT = "#e5392f";
const GRID = 240;
const TRAIL = 8;
const MOST_POINTS = 12_000;
const MOST_DIVERGENT = 300;

/** Shades by a power of the density, so that the tails show. */
function shade(density: Model, [[left, right], [bottom, top]]: Target["window"]): OffscreenCanvas {
  const logs = Float64Array.from({ length: GRID * GRID }, (_, cell) => {
    const [across, down] = [((cell % GRID) + 0.5) / GRID, (Math.floor(cell / GRID) + 0.5) / GRID];
    return density.logDensity([left + across * (right - left), top - down * (top - bottom)]);
  });
  const peak = logs.reduce((a, b) => Math.max(a, b));
  const image = new ImageData(GRID, GRID);
  for (const [cell, log] of logs.entries())
    image.data.set([120, 132, 160, 95 * Math.exp((log - peak) / 5)], 4 * cell);
  const canvas = new OffscreenCanvas(GRID, GRID);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

export class Scatter {
  readonly #context: CanvasRenderingContext2D;
  readonly #window: Target["window"];
  readonly #backdrop: OffscreenCanvas;
  #size: Pair = [0, 0];

  constructor(canvas: HTMLCanvasElement, density: Model, window: Target["window"]) {
    this.#context = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.#window = window;
    this.#backdrop = shade(density, window);
  }

  draw(chains: Chains | undefined, showsTrails: boolean): void {
    const context = this.#context;
    const { canvas } = context;
    this.#size = [canvas.clientWidth, canvas.clientHeight];
    // Setting the size also clears the canvas.
    [canvas.width, canvas.height] = this.#size.map((length) => length * devicePixelRatio);
    context.scale(devicePixelRatio, devicePixelRatio);
    context.drawImage(this.#backdrop, 0, 0, ...this.#size);
    this.#drawAxes();
    if (!chains) return;
    const [xs, ys] = [chains.get("x"), chains.get("y")];
    const at = (draw: number): Pair => this.#place(xs[draw], ys[draw]);
    this.#drawPoints(chains, at);
    if (showsTrails) this.#drawTrails(chains, at);
  }

  #place(x: number, y: number): Pair {
    const [[left, right], [bottom, top]] = this.#window;
    return [(this.#size[0] * (x - left)) / (right - left), (this.#size[1] * (top - y)) / (top - bottom)];
  }

  #drawAxes(): void {
    const context = this.#context;
    const [width, height] = this.#size;
    const [x, y] = this.#place(0, 0);
    context.fillStyle = "#8088982e";
    context.fillRect(x, 0, 1, height);
    context.fillRect(0, y, width, 1);
    context.fillStyle = "#7b8394";
    context.font = "11px system-ui, sans-serif";
    context.fillText(`y = ${this.#window[1][1]}`, x + 6, 14);
    context.textAlign = "right";
    context.fillText(`x = ${this.#window[0][1]}`, width - 6, y - 6);
  }

  #drawPoints(chains: Chains, at: (draw: number) => Pair): void {
    const context = this.#context;
    const { samples } = chains;
    const stride = Math.ceil((samples * chains.chains) / MOST_POINTS);
    context.globalAlpha = 0.5;
    // The chains take turns, a batch at a time, so that the last does not cover the rest.
    const batch = 50 * stride;
    for (let first = 0; first < samples; first += batch) {
      for (let chain = 0; chain < chains.chains; chain++) {
        context.fillStyle = CHAIN_COLORS[chain];
        for (let draw = first; draw < Math.min(samples, first + batch); draw += stride) {
          const [x, y] = at(chain * samples + draw);
          context.fillRect(x - 1.2, y - 1.2, 2.4, 2.4);
        }
      }
    }
    context.globalAlpha = 1;
    context.fillStyle = DIVERGENT;
    const flags = chains.statistics.includes("divergent") ? chains.statistic("divergent") : [];
    const every = Math.ceil(Number(chains.details.divergences) / MOST_DIVERGENT);
    for (let draw = 0, seen = 0; draw < flags.length; draw++) {
      if (flags[draw] > 0 && seen++ % every === 0) this.#disc(at(draw), 2.6);
    }
  }

  #drawTrails({ chains, samples }: Chains, at: (draw: number) => Pair): void {
    const context = this.#context;
    for (let chain = 0; chain < chains; chain++) {
      const last = (chain + 1) * samples - 1;
      context.strokeStyle = CHAIN_COLORS[chain];
      context.fillStyle = CHAIN_COLORS[chain];
      context.beginPath();
      for (let back = 0; back < Math.min(TRAIL, samples); back++) context.lineTo(...at(last - back));
      context.stroke();
      this.#disc(at(last), 4.5);
    }
  }

  #disc([x, y]: Pair, radius: number): void {
    this.#context.beginPath();
    this.#context.arc(x, y, radius, 0, 2 * Math.PI);
    this.#context.fill();
  }
}
