// Small helpers over the DOM. Strings always go in as text, never as markup.

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found as Type;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const name in attributes) made.setAttribute(name, attributes[name]);
  made.append(...children);
  return made;
}

/** Leaves unchanged text alone, so that a screen reader does not read it out again. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Shows an error in `box`, or with none hides the box. */
export function showError(box: HTMLElement, error?: unknown): void {
  box.hidden = error === undefined;
  box.textContent = error === undefined ? "" : messageOf(error);
}

/** Enables a Cancel button while work is under way. Focus moves off it before it is disabled. */
export function setBusy(cancel: HTMLButtonElement, run: HTMLButtonElement, isBusy: boolean): void {
  if (!isBusy && document.activeElement === cancel) run.focus();
  cancel.disabled = !isBusy;
}

export function onWidthChange(target: HTMLElement, redraw: () => void): void {
  let width = target.clientWidth;
  new ResizeObserver(() => {
    if (target.clientWidth === width) return;
    width = target.clientWidth;
    // A frame later, since a redraw changes the height that is being observed.
    if (width > 0) requestAnimationFrame(redraw);
  }).observe(target);
}

/** The width to draw a plot at. Plots have a least width, and shrink to fit anything narrower. */
export function plotWidth(box: HTMLElement): number {
  return Math.max(240, box.clientWidth);
}
