// Runs in the browser. Draws the sidebar, the overview and the cases from the embedded JSON, and
// filters them by what the reader has ticked or searched for.

import type { Row } from "../../golden-list.js";
import type { Filter, PageCase, PageData, PageDiff, PageTopic } from "../data.js";
import type { diffTools } from "./diff.js";
import type { Child, domTools } from "./dom.js";
import type { listenToKeys } from "./keys.js";
import type { textTools } from "./text.js";

/**
 * The reader's choices, kept in the browser's history for Back and reload. Topics are named, not
 * numbered, because another run may have rewritten the page by then.
 */
type Saved = Partial<{ names: string[]; query: string; isOnce: boolean; theme: string }>;

export function page(
  makeDom: typeof domTools,
  makeText: typeof textTools,
  makeDiffs: typeof diffTools,
  listen: typeof listenToKeys,
): void {
  const CASES_AT_ONCE = 30;
  const TOPICS_AT_ONCE = 50;

  const dom = makeDom();
  const { byId, counted, element, paged } = dom;
  const data: PageData = JSON.parse(byId("data").textContent);
  const { accept, words, topics, cases } = data;
  const ticked = new Set<number>();
  const filter: Filter = { ticked, isDigest: true };
  const text = makeText(dom, filter);
  const { isMatch, drawText, drawBlock } = text;
  const { narrow, textIn, drawDiffs } = makeDiffs(dom, text, filter, words);

  const [search, once] = [byId<HTMLInputElement>("search"), byId<HTMLInputElement>("once")];
  const { style } = document.documentElement;
  const nameOf = (topic?: PageTopic): string => topic?.id ?? topic?.title ?? "";
  const diffsOf = (at: number): PageDiff[] => JSON.parse(byId(`diff-${at}`).textContent);
  let matching: number[] = [];

  function drawTopic([at, topic]: [number, PageTopic]): HTMLElement {
    const { id, title, count, about, warning } = topic;
    const box = element("input", "");
    Object.assign(box, { type: "checkbox", autocomplete: "off", checked: ticked.has(at) });
    box.onchange = () => {
      if (!ticked.delete(at)) ticked.add(at);
      update();
    };
    const parts = [element("span", "", title), element("b", "", count.toLocaleString("en"))];
    if (id) parts.push(element("small", "", `${id} · ${about}`));
    if (warning) parts.push(element("small", "yellow", warning));
    return element("label", "", box, parts);
  }

  function drawTopics(group: PageTopic["group"]): Child[] {
    const own = [...topics.entries()].filter(([, each]) => each.group === group && each.count > 0);
    const lastTicked = own.findLastIndex(([at]) => ticked.has(at));
    const count = Math.max(lastTicked + 1, group === "rare kind" ? 0 : TOPICS_AT_ONCE);
    const noun = group === "fault" ? "more fault" : "more kind";
    return paged(own, count, (more) => counted(more, noun), drawTopic);
  }

  /** Draws the notices, stages, files and next steps. A search leaves only the rows that match. */
  function drawOverview(): HTMLElement {
    const drawRow = ({ label, color, path, detail }: Row): HTMLElement => {
      const [name, file] = [
        element("b", color ?? "red", label),
        element("span", "", drawText(path)),
      ];
      return element("div", "row", name, path && file, drawBlock("", detail));
    };
    const rows = data.overview.flatMap(({ rows, unfolded }) => {
      const found = rows.filter(
        ({ path, detail }) => !filter.query || isMatch(`${path}\n${detail}`),
      );
      const describe = (count: number): string =>
        `${rows[0]?.label}: ${count.toLocaleString("en")}`;
      return paged(found, filter.query ? Math.max(unfolded, 3) : unfolded, describe, drawRow);
    });
    const steps = data.steps.map(({ purpose, command }) =>
      element("div", "row step", element("small", "", `${purpose}:`), element("code", "", command)),
    );
    const notices = data.notices.map((notice) => element("p", "yellow", notice));
    return element("div", "", notices, rows, filter.query ? [] : steps);
  }

  function drawCase(at: number, each: PageCase): HTMLElement {
    const kinds = each.topics.filter((topic) => topics[topic]?.id);
    const isFound = (topic: number): boolean => isMatch(wordsOf(topic));
    const tags = kinds.flatMap((topic) => {
      const { group, title = "", count = 0, warning } = topics[topic] ?? {};
      const example = `an example of ${title}, in ${counted(count, "case")}`;
      const tag = isFound(topic) ? wordsOf(topic) : each.role === "example" ? example : title;
      const isShown = group === "kind" || isFound(topic);
      return isShown ? element("span", warning ? "tag yellow" : "tag", drawText(tag)) : [];
    });
    const isChosen = (topic: number): boolean =>
      ticked.has(topic) || (isFound(topic) && search.value.includes(nameOf(topics[topic])));
    const place = element("b", "", drawText(each.place));
    const article = element(
      "article",
      each.role,
      element("h2", "", place, element("small", "", drawText(each.about)), tags),
      drawBlock("input", each.input),
      drawBlock("command", each.command),
      drawBlock("label", each.label),
      drawDiffs(diffsOf(at), new Set(kinds.filter(isChosen))),
      drawBlock("notes", each.notes),
    );
    article.tabIndex = -1;
    return article;
  }

  function showMore(): void {
    const list = byId("cases");
    const shown = list.childElementCount;
    for (const at of matching.slice(shown, shown + CASES_AT_ONCE))
      if (cases[at]) list.append(drawCase(at, cases[at]));
    byId("more").hidden = list.childElementCount >= matching.length;
    // A long input or message scrolls within its own box. Bring the box's first match into view.
    for (const box of list.querySelectorAll(`article:nth-child(n+${shown + 1}) :is(pre, table)`)) {
      const match = box.querySelector("mark");
      if (match) box.scrollTo(match.offsetLeft - box.clientWidth / 2, match.offsetTop - 24);
    }
  }

  const wordsOf = (topic: number): string => `${topics[topic]?.id ?? ""} ${topics[topic]?.title}`;
  const texts: string[] = [];
  /** Returns all the text that a case can show, for searching. */
  function textOf(each: PageCase, at: number): string {
    const { place, about, label, input, command, notes } = each;
    texts[at] ??= [place, about, label, input, command, notes]
      .concat(each.topics.map(wordsOf), diffsOf(at).map(textIn))
      .join("\n");
    return texts[at];
  }

  /** Returns the line above the cases, which says how many of them are shown, and why. */
  function describeShown(): string {
    const isCounted = (each?: PageCase): boolean =>
      each?.role === "rest" || each?.role === "repeat";
    const shown = matching.map((at) => cases[at]);
    const [all, count] = [cases.filter(isCounted).length, shown.filter(isCounted).length];
    const marked = shown.filter((each) => each?.role === "marked").length;
    const examples = shown.length - count - marked;
    const marks = marked > 0 ? ` ${counted(marked, "case")} marked todo or skip.` : "";
    if (all === 0) return words.none + marks;
    const total = counted(all, words.item);
    const share = `${count.toLocaleString("en")} of ${total}`;
    if (examples === 0) return share + (marks && `.${marks}`);
    const hint = `Press r to see every repeat.${marks}`;
    if (count > 0)
      return `Showing one example of each change that repeats, and ${share} that those changes do not fully explain. ${hint}`;
    const subject = all === 1 ? `The ${words.item} has` : `All ${total} have`;
    return `${subject} only the ${examples === 1 ? "change" : "changes"} below. ${hint}`;
  }

  function drawAccept(): void {
    const ids = [...ticked].sort((a, b) => a - b).flatMap((topic) => topics[topic]?.id ?? []);
    const taken = cases.filter((each) => each.topics.every((topic) => ticked.has(topic)));
    const writes = new Set(taken.map(({ write }) => write));
    const { length } = cases.filter(({ write }) => write !== undefined && writes.has(write));
    byId("accepting").hidden = ids.length === 0 || accept === "";
    byId("accepted").textContent =
      `This command ${words.accepts} the ${counted(length, words.unit)} with only the ticked changes:`;
    byId("accept").textContent = `${accept} ${ids.join(",")}`;
  }

  function refresh(): void {
    const escaped = search.value.trim().replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    // A diff shows a tab as `⇥`, and some spaces as `·`.
    filter.query = escaped ? new RegExp(escaped.replace(/\s/g, "[\\s⇥·]"), "giu") : undefined;
    filter.isDigest = once.checked && ticked.size === 0 && !filter.query;
    const isShown = (each: PageCase, at: number): boolean => {
      if (filter.isDigest) return each.role !== "repeat";
      const isTicked = ticked.size === 0 || each.topics.some((topic) => ticked.has(topic));
      return each.role !== "example" && isTicked && (!filter.query || isMatch(textOf(each, at)));
    };
    matching = cases.flatMap((each, at) => (isShown(each, at) ? at : []));
    byId("overview").replaceChildren(drawOverview());
    byId("count").textContent = describeShown();
    byId("cases").replaceChildren();
    showMore();
    drawAccept();
  }

  function save(): void {
    const names = Array.from(ticked, (topic) => nameOf(topics[topic]));
    const state: Saved = {
      names,
      query: search.value,
      isOnce: once.checked,
      theme: style.colorScheme,
    };
    history.replaceState(state, "");
  }

  function update(): void {
    refresh();
    scrollTo(0, 0);
    save();
  }

  const { names = [], query = "", isOnce = true, theme = "" }: Saved = history.state ?? {};
  [search.value, once.checked, style.colorScheme] = [query, isOnce, theme];
  for (const [at, topic] of topics.entries())
    if (topic.count > 0 && names.includes(nameOf(topic))) ticked.add(at);

  search.oninput = once.onchange = update;
  narrow.onchange = refresh;
  byId("more").onclick = showMore;
  byId("theme").onclick = () => {
    const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    style.colorScheme = (style.colorScheme || usual) === "dark" ? "light" : "dark";
    save();
  };
  new IntersectionObserver(([entry]) => entry?.isIntersecting && showMore()).observe(byId("more"));
  listen(dom);
  const groups = (["kind", "fault", "mark", "rare kind"] as const).flatMap(drawTopics);
  byId("topics").append(element("div", "", element("small", "", data.kindsHeading), groups));
  refresh();
}
