// Runs in the browser. Handles the keys, most of which stand for a click on something.

import type { Dom } from "./dom.js";

export function listenToKeys({ byId }: Dom): void {
  const all = (selector: string): HTMLElement[] =>
    Array.from(document.querySelectorAll<HTMLElement>(selector));
  const click = (elements: readonly HTMLElement[]): void => {
    for (const each of elements) each.click();
  };

  /** Goes on from the focused case or, if that has been scrolled away, from the top of the window. */
  function move(step: 1 | -1): void {
    const edge = Math.max(0, all("header")[0]?.getBoundingClientRect().bottom ?? 0);
    const boxes = all("article").map((each) => each.getBoundingClientRect());
    const at = all("article").findIndex((each) => each.contains(document.activeElement));
    const isInView = !!boxes[at] && boxes[at].bottom > edge && boxes[at].top < innerHeight;
    const above = boxes.filter(({ top }) => top < edge).length;
    const target = isInView ? at + step : above + Math.min(step, 0);
    if (target >= boxes.length) byId("more").click();
    const next = all("article")[Math.max(target, 0)];
    next?.focus({ preventScroll: true });
    next?.scrollIntoView();
  }

  const KEYS: Record<string, () => void> = {
    j: () => move(1),
    k: () => move(-1),
    r: () => byId("once").click(),
    t: () => byId("theme").click(),
    "/": () => byId("search").focus(),
    o: () => click(all("article:focus-within button")),
    0: () => click(all("#topics :checked")),
  };
  document.onkeydown = (event) => {
    if (event.target === byId("search")) {
      if (event.key === "Escape" || event.key === "Enter") byId("search").blur();
      return;
    }
    const action = /^[1-9]$/.test(event.key)
      ? () => all("#topics input")[Number(event.key) - 1]?.click()
      : KEYS[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}
