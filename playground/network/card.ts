// One node: a button for each state, which is also the bar of its probability.
import { element } from "../shared/dom.js";
import { fixed } from "../shared/format.js";
import type { Beliefs, NodeOutline } from "./worker.js";

const MOST_STATES = 100;

export class Card {
  readonly element: HTMLElement;
  readonly node: NodeOutline;
  readonly #buttons: HTMLButtonElement[];

  constructor(node: NodeOutline, toggle: (node: string, state: string) => void) {
    const { name, states, parents } = node;
    this.node = node;
    this.#buttons = states.slice(0, MOST_STATES).map((state) => {
      const parts = [element("span", { class: "state" }, state), " ", element("span", { class: "value" })];
      const button = element("button", { type: "button" }, ...parts);
      button.addEventListener("click", () => toggle(name, state));
      return button;
    });
    const hints = [
      parents.length > 0 ? `given ${parents.join(", ")}` : "",
      states.length > MOST_STATES ? `first ${MOST_STATES} of ${states.length} states` : "",
    ].filter(Boolean);
    this.element = element(
      "div",
      { class: "node", role: "group", "aria-label": name },
      element("h4", {}, name),
      ...hints.map((hint) => element("p", { class: "hint" }, hint)),
      ...this.#buttons,
    );
  }

  /** With no `beliefs`, the probabilities are unknown. */
  show(observed: string | undefined, beliefs: Beliefs | undefined): void {
    const { name, states } = this.node;
    const [prior, posterior, errors] = [beliefs?.prior, beliefs?.posterior, beliefs?.standardError].map(
      (all) => all?.get(name),
    );
    this.element.classList.toggle("observed", observed !== undefined);
    for (const [i, button] of this.#buttons.entries()) {
      button.setAttribute("aria-pressed", `${states[i] === observed}`);
      button.style.setProperty("--posterior", `${100 * (posterior?.[i] ?? 0)}%`);
      button.style.setProperty("--prior", `${100 * (prior?.[i] ?? -1)}%`);
      button.title = errors ? `Standard error ${fixed(100 * errors[i], 2)}%` : "";
      (button.lastElementChild as HTMLElement).textContent = posterior
        ? `${fixed(100 * posterior[i], 1)}%`
        : "–";
    }
  }
}
