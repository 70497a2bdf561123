// Runs in the browser. Creates elements, and the buttons that stand for folded content.

/// <reference lib="dom" />

export type Dom = ReturnType<typeof domTools>;
export type Child = Node | string;

export function domTools() {
  const ITEMS_PER_CLICK = 200;

  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const counted = (count: number, noun: string): string =>
    `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

  /** A long list of children must be passed as an array, since a call's arguments are limited. */
  function element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    className: string,
    ...children: (Child | Child[])[]
  ): HTMLElementTagNameMap[Tag] {
    const made = document.createElement(tag);
    if (className) made.className = className;
    for (const child of children.flat()) made.append(child);
    return made;
  }

  /**
   * Creates a button that replaces itself with what `draw` returns. Keyboard focus then moves to
   * the enclosing case, since the button is gone.
   */
  function fold(label: string, draw: () => Child[]): HTMLElement {
    const button = element("button", "fold", label);
    button.onclick = () => {
      button.closest("article")?.focus({ preventScroll: true });
      const content = new DocumentFragment();
      for (const child of draw()) content.append(child);
      button.replaceWith(content);
    };
    return button;
  }

  /** Draws the first `count` items, and a button for more. `describe` labels it by their number. */
  function paged<Item>(
    items: readonly Item[],
    count: number,
    describe: (count: number) => string,
    draw: (item: Item) => Child,
  ): Child[] {
    const [drawn, later] = [items.slice(0, count).map(draw), items.slice(count)];
    const drawLater = (): Child[] => paged(later, ITEMS_PER_CLICK, describe, draw);
    return later.length > 0 ? [...drawn, fold(`⋯ ${describe(later.length)}`, drawLater)] : drawn;
  }

  return { byId, counted, element, fold, paged };
}
