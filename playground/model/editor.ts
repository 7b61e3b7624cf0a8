// A text area with line numbers. Tab leaves it, as it does any field.
import type { Failure } from "../shared/background.js";
import { byId, element, showError } from "../shared/dom.js";

const text = byId<HTMLTextAreaElement>("model-code");
const gutter = byId("model-lines");

function numberLines(faulty?: number): void {
  const number = (_: string, i: number): HTMLElement =>
    element("div", i + 1 === faulty ? { class: "faulty" } : {}, `${i + 1}`);
  gutter.replaceChildren(...text.value.split("\n").map(number));
  gutter.scrollTop = text.scrollTop;
}

/** Shows what went wrong beside the editor, or with nothing clears it. */
export function showFailure(failure?: Failure): void {
  showError(
    byId("model-error"),
    failure?.line ? `Line ${failure.line}: ${failure.message}` : failure?.message,
  );
  text.setAttribute("aria-invalid", `${failure?.line !== undefined}`);
  numberLines(failure?.line);
}

export function setCode(code: string): void {
  text.value = code;
  showFailure();
}

export function mountEditor(): void {
  text.addEventListener("input", () => numberLines());
  text.addEventListener("scroll", () => {
    gutter.scrollTop = text.scrollTop;
  });
  text.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    text.form?.requestSubmit();
  });
}
