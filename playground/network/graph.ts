// Sets cards out in rows, each below its parents, with an arrow for each link.
import { element } from "../shared/dom.js";
import type { Card } from "./card.js";

const SVG = "http://www.w3.org/2000/svg";
const ARROW = 6;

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
export function drawArrows(box: HTMLElement, cards: readonly Card[]): void {
  const byName = new Map(cards.map((card) => [card.node.name, card.element]));
  const middle = (card: HTMLElement): number => card.offsetLeft + card.offsetWidth / 2;
  const arrows = cards.flatMap(({ node, element: child }) => {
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
      return `M${x0},${y0}C${x0},${bend} ${x1},${bend} ${x1},${y1 - ARROW}V${y1}${head}`;
    });
  });
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", arrows.join(""));
  box.querySelector("svg")?.remove();
  box.prepend(svg);
}
