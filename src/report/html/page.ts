/// <reference lib="dom" />

import type { PageCase, PageData, PageDiff, PageLine, PageRow } from "./data.js";

/**
 * The script that runs in the browser. It draws the sidebar and the cases from the embedded JSON,
 * and handles filtering, searching and keys. This function's source text is copied into the page,
 * so it must not refer to any import or other value outside its own body.
 */
export function page(): void {
  const CASES_AT_ONCE = 30;
  const TOPICS_AT_ONCE = 200;
  const CONTEXT_LINES = 2;
  const LONG_TEXT = 240;

  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const { accept, words, topics, cases }: PageData = JSON.parse(byId("data").textContent);
  const all = cases.filter(({ role }) => role !== "example");
  const search = byId<HTMLInputElement>("search");
  const once = byId<HTMLInputElement>("once");
  const boxes = new Map<number, HTMLInputElement>();
  const ticked = new Set<number>();
  /**
   * True if the page shows one example of each repeating kind of change, instead of every case.
   * Ticking a sidebar checkbox or searching turns this off, because those filter all the cases.
   */
  const isDigest = (): boolean => once.checked && ticked.size === 0 && search.value === "";
  let matching: number[] = [];

  function element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    className: string,
    ...children: (Node | string)[]
  ): HTMLElementTagNameMap[Tag] {
    const made = document.createElement(tag);
    if (className) made.className = className;
    for (const child of children) made.append(child);
    return made;
  }

  /**
   * Creates a button that calls `unfold` to replace itself with hidden content. Keyboard focus then
   * moves to the enclosing case, since the button is gone.
   */
  function unfolder(label: string, unfold: (button: HTMLButtonElement) => void): HTMLButtonElement {
    const button = element("button", "", label);
    button.onclick = () => {
      const article = button.closest("article");
      unfold(button);
      article?.focus({ preventScroll: true });
    };
    return button;
  }

  const counted = (count: number, noun: string): string =>
    `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
  const isWanted = (topic: number): boolean => ticked.size === 0 || ticked.has(topic);

  function drawTopic(at: number): HTMLElement {
    const { id = "", title = "", count = 0, unchecked } = topics[at] ?? {};
    const box = element("input", "");
    box.type = "checkbox";
    box.onchange = () => {
      if (box.checked) ticked.add(at);
      else ticked.delete(at);
      refresh();
    };
    boxes.set(at, box);
    const small = element("small", "", unchecked ? `${id} · ${unchecked}` : id);
    return element(
      "label",
      "",
      box,
      element("span", "", title),
      element("b", "", count.toLocaleString("en")),
      small,
    );
  }

  function foldTopics(folded: readonly number[]): HTMLElement[] {
    const [next, later] = [folded.slice(0, TOPICS_AT_ONCE), folded.slice(TOPICS_AT_ONCE)];
    const unfold = (button: HTMLElement): void =>
      button.replaceWith(...next.map(drawTopic), ...foldTopics(later));
    return next.length > 0 ? [unfolder(counted(folded.length, "more kind"), unfold)] : [];
  }

  function drawText(text: string): Node | string {
    if (text.length <= LONG_TEXT) return text;
    const middle = text.slice(LONG_TEXT / 4, -LONG_TEXT / 4);
    const button = unfolder(`… ${counted(middle.length, "character")} …`, () =>
      button.replaceWith(middle),
    );
    return element("span", "", text.slice(0, LONG_TEXT / 4), button, text.slice(-LONG_TEXT / 4));
  }

  function drawLine(line: PageLine | null, side: "was" | "is"): HTMLElement {
    const cell = element("td", line ? side : "");
    for (const piece of line ?? []) {
      if (typeof piece === "string") cell.append(drawText(piece));
      else
        cell.append(
          element(side === "was" ? "del" : "ins", isWanted(piece[1]) ? "" : "other", piece[0]),
        );
    }
    return cell;
  }

  function drawRow(row: PageRow): HTMLElement {
    if (typeof row === "number")
      return wideRow(element("small", "", `${counted(row, "unchanged line")} left out`));
    const [old, fresh] = [row[0], row[1]].map((number) =>
      element("td", "number", number ? String(number) : ""),
    );
    const [was, is] =
      row.length === 3
        ? [row[2], row[2]].map((text) => element("td", "", drawText(text)))
        : [drawLine(row[2], "was"), drawLine(row[3], "is")];
    return element("tr", "", old ?? "", was ?? "", fresh ?? "", is ?? "");
  }

  function wideRow(content: HTMLElement): HTMLElement {
    const cell = element("td", "fold", content);
    cell.colSpan = 4;
    return element("tr", "", cell);
  }

  function fold(label: string, draw: () => HTMLElement[]): HTMLElement {
    const row: HTMLElement = wideRow(unfolder(`⋯ ${label}`, () => row.replaceWith(...draw())));
    return row;
  }

  /**
   * Draws a diff's rows, and collapses the uninteresting ones behind buttons. When the page opens,
   * the interesting rows are those with their `isInFocus` flag set (`row[4]`). If the user ticks
   * kinds of change in the sidebar, they are the rows with those kinds. If no row is interesting by
   * these rules, every changed row is shown.
   */
  function drawRows(rows: readonly PageRow[]): HTMLElement[] {
    const isChanged = (row: PageRow): boolean => typeof row !== "number" && row.length === 5;
    const isInFocus = (row: PageRow): boolean => {
      if (typeof row === "number" || row.length === 3) return false;
      if (isDigest()) return row[4] === 1;
      return [...(row[2] ?? []), ...(row[3] ?? [])].some(
        (piece) => typeof piece !== "string" && ticked.has(piece[1]),
      );
    };
    const wanted = rows.map(rows.some(isInFocus) ? isInFocus : isChanged);
    const isShown = (at: number): boolean =>
      wanted.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1).includes(true);
    const drawn: HTMLElement[] = [];
    for (let at = 0; at < rows.length; ) {
      const first = at;
      while (at < rows.length && !isShown(at)) at++;
      if (at === first) at++;
      const run = rows.slice(first, at);
      const changed = run.filter(isChanged).length;
      const lines = run.reduce<number>((sum, row) => sum + (typeof row === "number" ? row : 1), 0);
      const label =
        changed > 0
          ? `${counted(lines, "line")}, ${changed} with other changes`
          : counted(lines, "unchanged line");
      drawn.push(...(run.length === 1 ? run.map(drawRow) : [fold(label, () => run.map(drawRow))]));
    }
    return drawn;
  }

  function drawCase(
    at: number,
    { place, about, topics: own, input, remarks, role }: PageCase,
  ): HTMLElement {
    const tags = own.flatMap((topic) => {
      const { isListed, title = "", count = 0 } = topics[topic] ?? {};
      const text =
        role === "example" ? `an example of ${title}, in ${counted(count, "case")}` : title;
      return isListed ? element("span", "", text) : [];
    });
    const article = element(
      "article",
      "",
      element("h2", "", element("b", "", place), element("small", "", about), ...tags),
    );
    article.tabIndex = -1;
    if (input) article.append(element("pre", "", input));
    if (remarks) article.append(element("pre", "remarks", remarks));
    for (const { golden, rows, isNumbered } of JSON.parse(
      byId(`diff-${at}`).textContent,
    ) as PageDiff[]) {
      const columns = element(
        "colgroup",
        "",
        ...["number", "", "number", ""].map((name) => element("col", name)),
      );
      const caption = element("caption", "", `${golden} on the left, ${words.right} on the right`);
      const body = element("tbody", "");
      for (const row of drawRows(rows)) body.append(row);
      article.append(element("table", isNumbered ? "" : "unnumbered", caption, columns, body));
    }
    return article;
  }

  function showMore(): void {
    const list = byId("cases");
    const shown = list.childElementCount;
    for (const at of matching.slice(shown, shown + CASES_AT_ONCE))
      if (cases[at]) list.append(drawCase(at, cases[at]));
    byId("more").hidden = list.childElementCount >= matching.length;
  }

  const texts: string[] = [];
  /**
   * Returns all of a case's text in lower case, for searching. The pieces of each line are joined,
   * so that a search can match across changed and unchanged text.
   */
  function textOf({ place, about, input, remarks, topics: own }: PageCase, at: number): string {
    const lineOf = (line: PageLine | string | number | null): string =>
      typeof line === "object"
        ? (line ?? []).map((piece) => (typeof piece === "string" ? piece : piece[0])).join("")
        : String(line);
    const linesOf = (): string[] =>
      (JSON.parse(byId(`diff-${at}`).textContent) as PageDiff[]).flatMap(({ rows }) =>
        rows.flatMap((row) => (typeof row === "number" ? [] : row.slice(2, 4).map(lineOf))),
      );
    texts[at] ??= [
      place,
      about,
      input,
      remarks,
      ...own.map((topic) => topics[topic]?.title),
      linesOf().join("\n"),
    ]
      .join("\n")
      .toLowerCase();
    return texts[at];
  }

  /** Returns the line above the cases, which says how many of them are shown, and why. */
  function describeShown(): string {
    if (all.length === 0) return words.none;
    const count = matching.filter((at) => cases[at]?.role !== "example").length;
    const total = counted(all.length, words.item);
    const share = `${count.toLocaleString("en")} of ${total}`;
    const hasExamples = count < matching.length;
    if (!hasExamples) return share;
    const hint = "Press r to see every repeat.";
    if (count > 0)
      return `Showing one example of each change that repeats, and ${share} that those changes do not fully explain. ${hint}`;
    const subject = all.length === 1 ? `The ${words.item} has` : `All ${total} have`;
    return `${subject} only the ${matching.length === 1 ? "change" : "changes"} below. ${hint}`;
  }

  function refresh(): void {
    const query = search.value.toLowerCase();
    const isMatch = (each: PageCase, at: number): boolean => {
      if (isDigest()) return each.role !== "repeat";
      return (
        each.role !== "example" &&
        each.topics.some(isWanted) &&
        (!query || textOf(each, at).includes(query))
      );
    };
    matching = cases.flatMap((each, at) => (isMatch(each, at) ? at : []));
    byId("count").textContent = describeShown();
    byId("cases").replaceChildren();
    showMore();
    scrollTo(0, 0);

    const ids = [...ticked].sort((a, b) => a - b).flatMap((topic) => topics[topic]?.id ?? []);
    const isTaken = ({ topics: own, isReadOnly }: PageCase): boolean =>
      !isReadOnly && own.every((topic) => ticked.has(topic) && topics[topic]?.id);
    byId("accepting").hidden = ids.length === 0 || accept === "";
    byId("accepted").textContent =
      `This command ${words.accepts} the ${counted(all.filter(isTaken).length, "case")} with only the ticked changes:`;
    byId("accept").textContent = `${accept} ${ids.join(",")}`;
  }

  function move(step: 1 | -1): void {
    const current = document.activeElement?.closest("article");
    if (step === 1 && !current?.nextElementSibling) showMore();
    const next = current
      ? step === 1
        ? current.nextElementSibling
        : current.previousElementSibling
      : byId("cases").firstElementChild;
    (next as HTMLElement | null)?.focus({ preventScroll: true });
    next?.scrollIntoView();
  }

  function switchTheme(): void {
    const { style } = document.documentElement;
    const isDark = style.colorScheme
      ? style.colorScheme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  }

  const KEYS: Record<string, () => void> = {
    j: () => move(1),
    k: () => move(-1),
    r: () => once.click(),
    t: switchTheme,
    "/": () => search.focus(),
    o: () =>
      document.activeElement
        ?.closest("article")
        ?.querySelectorAll("button")
        .forEach((button) => void button.click()),
    0: () => [...ticked].forEach((topic) => void boxes.get(topic)?.click()),
  };
  document.onkeydown = (event) => {
    if (event.target === search) {
      if (event.key === "Escape" || event.key === "Enter") search.blur();
      return;
    }
    const action = /^[1-9]$/.test(event.key)
      ? () => boxes.get(Number(event.key) - 1)?.click()
      : KEYS[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  search.oninput = refresh;
  once.onchange = refresh;
  byId("theme").onclick = switchTheme;
  byId("more").onclick = showMore;
  new IntersectionObserver(([entry]) => entry?.isIntersecting && showMore()).observe(byId("more"));

  const topicsThatAre = (isListed: boolean): number[] =>
    topics.flatMap((each, at) => (each.isListed === isListed ? at : []));
  byId("topics").append(...topicsThatAre(true).map(drawTopic), ...foldTopics(topicsThatAre(false)));
  refresh();
}
