// Labels above a panel that point at places on its x axis. They are moved apart so that none overlaps another.
import { append } from "./svg.js";
import { BOLD, textWidth } from "./text-width.js";

export interface Flag {
  x: number;
  text: string;
  color?: string;
  bold?: boolean;
}

export const FLAGS_HEIGHT = 25;
const GAP = 8;
const LEADER_HEIGHT = 12;

/** The left ends of labels in rising order, each as near as it can be to being centred on its pixel. */
function spread(labels: readonly { pixel: number; width: number }[], room: number): number[] {
  // Labels that would overlap are joined into a block, which sits at the mean of the places that they want.
  const blocks: { wanted: number; count: number; width: number }[] = [];
  const leftOf = ({ wanted, count, width }: (typeof blocks)[number]): number =>
    Math.max(0, Math.min(room - width, wanted / count));
  for (const { pixel, width } of labels) {
    let block = { wanted: pixel - width / 2, count: 1, width };
    for (let last = blocks.at(-1); last && leftOf(last) + last.width > leftOf(block); last = blocks.at(-1)) {
      const wanted = last.wanted + block.wanted - block.count * last.width;
      block = { wanted, count: last.count + block.count, width: last.width + block.width };
      blocks.pop();
    }
    blocks.push(block);
  }
  let next = 0;
  return blocks.flatMap((block) => {
    let right = leftOf(block);
    return Array.from({ length: block.count }, () => {
      const left = right;
      right += labels[next++].width;
      return left;
    });
  });
}

/** Draws the flags above `bottom`. Where `room` cannot hold them all, the last ones are left out. */
export function drawFlags(
  group: Element,
  flags: readonly Flag[],
  pixelOf: (x: number) => number,
  room: number,
  bottom: number,
): void {
  let used = 0;
  const labels = flags
    .map((flag) => ({
      ...flag,
      pixel: pixelOf(flag.x),
      width: (flag.bold ? BOLD : 1) * textWidth(flag.text) + GAP,
    }))
    .filter(({ width }) => {
      used += width;
      return used <= room;
    })
    .sort((a, b) => a.pixel - b.pixel);
  for (const [i, left] of spread(labels, room).entries()) {
    const { pixel, width, text, color = "currentColor", bold } = labels[i];
    const [x, y] = [left + width / 2, bottom - LEADER_HEIGHT];
    append(group, "text", { class: "flag", x, y: y - 3, fill: color, "font-weight": bold ? 600 : 400 }, text);
    const from = Math.max(left + GAP, Math.min(left + width - GAP, pixel));
    append(group, "path", { d: `M${from},${y}L${pixel},${bottom}`, stroke: color, "stroke-opacity": 0.6 });
  }
}
