// Runs in the browser. Draws text with the search's matches highlighted, and folds long lines.

import type { Filter, PageLine } from "../data.js";
import type { Child, Dom } from "./dom.js";

export type Text = ReturnType<typeof textTools>;

export function textTools({ counted, element, fold }: Dom, filter: Filter) {
  /** The most characters shown of an unchanged stretch, of a changed one, and of a whole line. */
  const ROOM = { unchanged: 240, changed: 1000, line: 1500 };
  const MOST_MATCHES = 50;
  const graphemes = new Intl.Segmenter();

  const isMatch = (text: string): boolean => !!filter.query && text.search(filter.query) >= 0;
  const textOf = (line: PageLine): string =>
    line.map((piece) => (typeof piece === "string" ? piece : piece[0])).join("");
  /** True if a line points into the one above it, with `^^^` or `~~~`. Neither may then wrap. */
  const hasCarets = (text: string): boolean => /^[ \t⇥·|│#/.-]*[~^]/m.test(text);

  /** Folds the middle of a long text. An emoji is never cut in two. */
  function shortened(text: string, isChanged: boolean): Child[] {
    const room = isChanged ? ROOM.changed : ROOM.unchanged;
    if (text.length <= room) return [text];
    const cutAt = (at: number): number => graphemes.segment(text).containing(at)?.index ?? at;
    const [start, end] = [cutAt(room / 4), cutAt(text.length - room / 4)];
    const middle = text.slice(start, end);
    const button = fold(`… ${counted([...middle].length, "character")} …`, () => [middle]);
    return [text.slice(0, start), button, text.slice(end)];
  }

  /**
   * Draws a line of a diff. `wrap` makes the element for a changed stretch. A match may span several
   * stretches. Once the line's room is used up, only the stretches with a match stay unfolded.
   */
  function drawLine(
    line: PageLine,
    wrap: (topic: number, content: Child[]) => HTMLElement,
    canFold: boolean,
  ): Child[] {
    const text = textOf(line);
    const matches = filter.query ? [...text.matchAll(filter.query)].slice(0, MOST_MATCHES) : [];
    // The offsets at which a match starts or ends. So text is in a match while `next` is odd.
    const cuts = matches.flatMap(({ 0: { length }, index }) => [index, index + length]);
    const runs: { isShown: boolean; nodes: HTMLElement[] }[] = [];
    let [at, next, used] = [0, 0, 0];
    for (const piece of line) {
      const isChanged = typeof piece !== "string";
      const content: Child[] = [];
      let isShown = !canFold || used < ROOM.line;
      for (const end = at + textOf([piece]).length; at < end; ) {
        while ((cuts[next] ?? Infinity) <= at) next++;
        const part = text.slice(at, Math.min(end, cuts[next] ?? end));
        if (next % 2 === 1) content.push(element("mark", "", part));
        else content.push(...(canFold ? shortened(part, isChanged) : [part]));
        isShown ||= next % 2 === 1;
        at += part.length;
      }
      const node = isChanged ? wrap(piece[1], content) : element("span", "", content);
      used += node.textContent.length;
      if (runs.at(-1)?.isShown !== isShown) runs.push({ isShown, nodes: [] });
      runs.at(-1)?.nodes.push(node);
    }
    return runs.flatMap(({ isShown, nodes }) => {
      const { length } = nodes.filter(({ localName }) => localName !== "span");
      return isShown || length === 0
        ? nodes
        : fold(`… ${counted(length, "change")} …`, () => nodes);
    });
  }

  /** Draws a text that is never folded, such as a path, a message or a command. */
  const drawText = (text: string): Child[] => drawLine([text], () => element("span", ""), false);

  function drawBlock(className: string, text = ""): HTMLElement[] {
    const block = element("pre", className, drawText(text));
    block.classList.toggle("aligned", hasCarets(text));
    return text ? [block] : [];
  }

  return { isMatch, textOf, hasCarets, drawLine, drawText, drawBlock };
}
