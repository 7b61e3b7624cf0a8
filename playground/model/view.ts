// A model: runs the editor's code in a worker, and follows its progress.
import type { Progress } from "fermiac";
import { Background, type Failure } from "../shared/background.js";
import { byId, messageOf, setBusy, setText } from "../shared/dom.js";
import { field, readNumber, setChoices } from "../shared/form.js";
import { whole } from "../shared/format.js";
import { mountEditor, setCode, showFailure } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { mountResults, showFit } from "./results.js";
import type { Fit, FitRequest } from "./worker.js";

const PHASES: Record<string, string> = {
  warmup: "Warming up",
  sampling: "Sampling",
  summarising: "Summarising",
};

const form = byId<HTMLFormElement>("model-form");
const background = new Background<FitRequest, Progress, Fit>(
  () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
);
/** Edits outlast a look at another example. */
const drafts = { ...EXAMPLES };

function showStatus(status: string, fraction: number, isBusy: boolean): void {
  setText(byId("model-status"), status);
  byId<HTMLProgressElement>("model-progress").value = fraction;
  setBusy(byId("model-cancel"), byId("model-run"), isBusy);
}

function fail(failure: Failure): void {
  showFailure(failure);
  showStatus("Failed", 0, false);
}

function readRequest(): FitRequest {
  const [chains, samples, targetAcceptance, seed] = ["chains", "samples", "acceptance", "seed"].map((name) =>
    readNumber(form, name),
  );
  return { code: field(form, "code").value, options: { chains, samples, targetAcceptance, seed } };
}

function sample(): void {
  background.cancel();
  showFailure();
  byId("model-results").classList.add("stale");
  showStatus("Compiling", 0, true);
  try {
    background.start(readRequest(), {
      onUpdate: ({ phase, fraction }) => showStatus(PHASES[phase] ?? phase, fraction, true),
      onFailure: fail,
      onResult(result): void {
        showFit(result);
        byId("model-results").classList.remove("stale");
        showStatus(`Done: compiled and sampled in ${whole(result.milliseconds)} ms`, 1, false);
      },
    });
  } catch (error) {
    fail({ message: messageOf(error) });
  }
}

function openExample(): void {
  setCode(drafts[field(form, "example").value]);
  sample();
}

export function mount(): void {
  mountEditor();
  mountResults();
  setChoices(form, "example", Object.keys(EXAMPLES));
  field(form, "example").addEventListener("change", openExample);
  field(form, "code").addEventListener("input", () => {
    drafts[field(form, "example").value] = field(form, "code").value;
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    sample();
  });
  byId("model-cancel").addEventListener("click", () => {
    background.cancel();
    showStatus("Cancelled", 0, false);
  });
  openExample();
}
