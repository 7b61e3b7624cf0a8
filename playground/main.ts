// Shows the view that the address names. Each view's code loads on its first visit.
import { byId, showError } from "./shared/dom.js";

const VIEWS: Record<string, () => Promise<{ mount(): void }>> = {
  samplers: () => import("./samplers/view.js"),
  model: () => import("./model/view.js"),
  network: () => import("./network/view.js"),
  benchmark: () => import("./benchmark/view.js"),
};
const visited = new Set<string>();

async function route(): Promise<void> {
  const asked = location.hash.slice(1);
  const current = Object.hasOwn(VIEWS, asked) ? asked : "samplers";
  for (const name in VIEWS) byId(`${name}-view`).hidden = name !== current;
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
    link.setAttribute("aria-current", link.hash === `#${current}` ? "page" : "false");
  }
  showError(byId("page-error"));
  if (visited.has(current)) return;
  visited.add(current);
  const section = byId(`${current}-view`);
  // Until its listeners are in place, a form would submit itself and reload the page.
  section.inert = true;
  try {
    (await VIEWS[current]()).mount();
    section.inert = false;
  } catch (error) {
    visited.delete(current);
    showError(byId("page-error"), error);
  }
}

addEventListener("hashchange", route);
route();
