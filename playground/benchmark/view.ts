// A benchmark: shows each workload's speeds as they come from the worker.
import { Background } from "../shared/background.js";
import { byId, element, setBusy, setText, showError } from "../shared/dom.js";
import { fixed, toScale } from "../shared/format.js";
import type { Measurement } from "./worker.js";

const background = new Background<null, Measurement, null>(
  () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
);
const progress = byId<HTMLProgressElement>("benchmark-progress");

function comparison(ratio: number, peer: string): string {
  return `${fixed(Math.max(ratio, 1 / ratio), 1)}× ${ratio >= 1 ? "faster" : "slower"} than ${peer}`;
}

function cardOf({ name, unit, speeds }: Measurement): HTMLElement {
  const fastest = Math.max(...speeds.map(({ perSecond }) => perSecond));
  const rows = speeds.map(({ contender, perSecond }) => {
    const bar = element("span", { class: "bar" });
    bar.style.width = `${(100 * perSecond) / fastest}%`;
    const value = element("span", { class: "value" }, toScale(perSecond / 1e6, perSecond / 1e6));
    return element("li", {}, element("span", {}, contender), bar, value);
  });
  const [own, , peer] = speeds;
  return element(
    "article",
    { class: "card" },
    element("h3", {}, name),
    element("p", { class: "hint" }, `Millions of ${unit} a second`),
    element("ul", { class: "speeds" }, ...rows),
    element("p", { class: "verdict" }, comparison(own.perSecond / peer.perSecond, peer.contender)),
  );
}

function showStatus(status: string, isBusy: boolean, error?: string): void {
  setText(byId("benchmark-status"), status);
  setBusy(byId("benchmark-cancel"), byId("benchmark-run"), isBusy);
  showError(byId("benchmark-error"), error);
}

function run(): void {
  const results = byId("benchmark-results");
  results.replaceChildren();
  progress.value = 0;
  showStatus("Measuring", true);
  background.start(null, {
    onUpdate(measurement): void {
      results.append(cardOf(measurement));
      progress.value = measurement.fraction;
    },
    onResult: () => showStatus("Done", false),
    onFailure: ({ message }) => showStatus("Failed", false, message),
  });
}

export function mount(): void {
  byId("benchmark-run").addEventListener("click", run);
  byId("benchmark-cancel").addEventListener("click", () => {
    background.cancel();
    showStatus("Cancelled", false);
  });
}
