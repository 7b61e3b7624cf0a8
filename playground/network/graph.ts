// Sets cards out in rows, each below its parents, with an arrow for each link.
import { element } from "../shared/dom.js";
import type { Card } from "./card.js";

const SVG = "http://www.w3.org/2000/svg";
const ARROW = 6;
const MOST_TIDY_CARDS = 12;

function rowsOf(cards: readonly Card[]): Card[][] {
  const places = new Map<string, { depth: number; across: number }>();
  const rows: Card[][] = [];
  const parentsOf = ({ node }: Card): { depth: number; across: number }[] =>
    node.parents.flatMap((parent) => places.get(parent) ?? []);
  for (const card of cards) {
    const depth = Math.max(-1, ...parentsOf(card).map((parent) => parent.depth)) + 1;
    places.set(card.node.name, { depth, across: 0 });
    rows[depth] ??= [];
    rows[depth].push(card);
  }
  // A card near the middle of its parents has fewer arrows that cross.
  const pull = (card: Card): number =>
    parentsOf(card).reduce((sum, { across }, _, all) => sum + across / all.length, 0);
  for (const [depth, row] of rows.entries()) {
    row.sort((a, b) => pull(a) - pull(b));
    for (const [i, { node }] of row.entries())
      places.set(node.name, { depth, across: (i + 0.5) / row.length });
  }
  return rows;
}

export function layOut(box: HTMLElement, cards: readonly Card[]): void {
  const rows = rowsOf(cards).map((row) =>
    element("div", { class: "row" }, ...row.map((card) => card.element)),
  );
  box.replaceChildren(...rows);
  drawArrows(box, cards);
}

/** Arrows follow the cards wherever the page's width has put them. */
function arrowsOf(cards: readonly Card[]): { from: HTMLElement; to: HTMLElement; path: string }[] {
  const byName = new Map(cards.map((card) => [card.node.name, card.element]));
  const middle = (card: HTMLElement): number => card.offsetLeft + card.offsetWidth / 2;
  return cards.flatMap(({ node, element: child }) => {
    const parents = node.parents
      .flatMap((name) => byName.get(name) ?? [])
      .sort((a, b) => middle(a) - middle(b));
    return parents.map((parent, i) => {
      const [x0, y0] = [middle(parent), parent.offsetTop + parent.offsetHeight];
      const [x1, y1] = [
        child.offsetLeft + (child.offsetWidth * (i + 1)) / (parents.length + 1),
        child.offsetTop,
      ];
      const bend = (y0 + y1 - ARROW) / 2;
      const head = `m${-ARROW / 1.5},${-ARROW}L${x1},${y1}l${ARROW / 1.5},${-ARROW}`;
      const path = `M${x0},${y0}C${x0},${bend} ${x1},${bend} ${x1},${y1 - ARROW}V${y1}${head}`;
      return { from: parent, to: child, path };
    });
  });
}

function layerOf(arrows: readonly { path: string }[]): SVGElement {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("aria-hidden", "true");
  const outline = arrows.map(({ path }) => path).join("");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", outline);
  return svg;
}

export function drawArrows(box: HTMLElement, cards: readonly Card[]): void {
  for (const old of box.querySelectorAll("svg")) old.remove();
  box.classList.toggle("tangled", cards.length > MOST_TIDY_CARDS);
  box.prepend(layerOf(arrowsOf(cards)));
}

/** Draws the links of the card that holds `target` over everything else, or with no such card, none. */
export function traceArrows(box: HTMLElement, cards: readonly Card[], target: Element | null): void {
  box.querySelector(".traced")?.remove();
  const card = target?.closest(".node");
  if (!card) return;
  const layer = layerOf(arrowsOf(cards).filter(({ from, to }) => from === card || to === card));
  layer.classList.add("traced");
  box.prepend(layer);
}
