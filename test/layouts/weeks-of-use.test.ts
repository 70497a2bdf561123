// A person edits several `.dat` files and the core for weeks, and checks, updates, accepts and
// prunes in between. A plain model says what the files and the exit status must be.

import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { want } from "../support/project.js";
import { rounds } from "../support/seed.js";

/** These recur, so that a file often has the same input twice. */
const COMMON_INPUTS = ["inc", "get", "say ant", "+get", "+say bee"];
const WANT_WORDS = ["want", "want-out"];
const ENTRY = /\nInput: .*\n(?:(?!total).+\n)*/g;

const literal = (text) => text.replace(/[^\w\n]/g, "\\$&");
const outputOf = (entry) => entry.replace(/^\n.*\n/, "");
const isHandWritten = ({ mark, wants }) => Boolean(mark) || wants.some(Boolean);
const isBare = ({ mark, wants }) => Boolean(mark) && !wants.some(Boolean);

/** A case has an `input`, perhaps a `mark`, and the text that it `wants` in each view. */
const textOf = ({ input, mark, wants }) =>
  (mark ? `# regtest: ${mark}\n` : "") +
  wants.map((text, view) => (text ? want(text.trimEnd(), WANT_WORDS[view]) : "")).join("") +
  `${input}\n`;

class Core {
  /** How often the core has changed what it prints for each input. */
  versions = {};

  /** `state` is "none", "session" or "closing". With `echoes`, `+get` is shown as `get`. */
  constructor({ state, echoes, secondView }) {
    Object.assign(this, { state, echoes, views: secondView ? [0, 1] : [0] });
    const code =
      state === "none" ? { run: (input) => this.open().run(input) } : { open: () => this.open() };
    this.stage = { ...code, secondView };
  }

  open() {
    let count = 0;
    const run = (input) => {
      if (input === "inc") count++;
      const text = `<${input}> at ${count}\n${"again\n".repeat(this.versions[input] ?? 0)}`;
      const echo = this.shown(input) === input ? undefined : this.shown(input);
      return { text, out: () => text.toUpperCase(), echo };
    };
    return { run, close: () => (this.state === "closing" ? `total ${count}\n` : "") };
  }

  shown(input) {
    return this.echoes ? input.replace(/^\+/, "") : input;
  }

  headerOf({ input }) {
    return `\nInput: ${this.shown(input)}\n`;
  }

  /** What each case of a file prints now, in each view, and the text after the last case. */
  print({ cases }) {
    const session = this.open();
    const outputs = cases.map(({ input, mark }) => {
      if (mark === "skip") return [];
      const { text, out } = (this.stage.run ? this.stage : session).run(input);
      return [text, out()];
    });
    return { outputs, closing: session.close() };
  }
}

class Week {
  serial = 0;

  constructor(traits) {
    this.core = new Core(traits);
    this.project = inProcess({ "expected/": "" }, { stages: { s: this.core.stage } });
    this.files = [
      ["inc", "get", "", ""],
      ["say ant", "", "inc"],
    ].map((inputs) => this.newFile(inputs.map((input) => this.newCase(input))));
    this.save();
    for (const file of this.files)
      for (const view of this.core.views)
        this.project.write(this.goldenOf(file, view), this.updated(file, view));
  }

  newCase(input) {
    return { input: input || `say w${this.serial++} w${this.serial++}`, wants: [] };
  }

  newFile(cases) {
    return { name: `s${this.serial++}`, cases };
  }

  save() {
    for (const name of readdirSync(this.project.path(".")))
      if (name.endsWith(".dat")) this.project.remove(name);
    for (const { name, cases } of this.files)
      this.project.write(`${name}.dat`, cases.map(textOf).join(""));
  }

  edit(name, file, other, at, to, input) {
    const { cases } = file;
    const index = at % cases.length;
    const own = cases[index];
    const put = (each) => other.cases.splice(to % (other.cases.length + 1), 0, each);
    const wish = (view) =>
      (to % 2 ? this.core.print(file).outputs[index][view] : undefined) ??
      `wish ${this.serial++}\n`;
    const edits = {
      insert: () => put(this.newCase(input)),
      delete: () => cases.splice(index, 1),
      reword: () => Object.assign(own, { input: input || `${own.input} w${this.serial++}` }),
      move: () => put(cases.splice(index, 1)[0]),
      copy: () => put({ ...own }),
      split: () => this.files.push(this.newFile(cases.splice(index))),
      merge: () => file !== other && other.cases.push(...cases.splice(0)),
      rename: () => Object.assign(file, this.newFile(cases)),
      todo: () => Object.assign(own, { mark: "todo" }),
      skip: () => Object.assign(own, { mark: "skip" }),
      unmark: () => Object.assign(own, { mark: undefined }),
      want: () => Object.assign(own, { wants: this.core.views.slice(0, 1 + (at % 2)).map(wish) }),
      "want, as a todo": () => Object.assign(own, { mark: "todo", wants: [wish(0)] }),
      "stop wanting": () => Object.assign(own, { wants: [] }),
      "change the core": () =>
        Object.assign(this.core.versions, {
          [own.input]: (this.core.versions[own.input] ?? 0) + 1,
        }),
    };
    edits[name]();
    this.files = this.files.filter((each) => each === other || each.cases.length > 0);
    // A file in which every case is skipped does not run, so its golden is not compared.
    for (const each of this.files)
      if (each.cases.every(({ mark }) => mark === "skip")) each.cases.push(this.newCase());
    this.save();
  }

  goldenOf({ name }, view) {
    return `expected/${name}.${["txt", "out"][view]}`;
  }

  /** The text of every golden on disk, by its path. */
  goldens() {
    const paths = readdirSync(this.project.path("expected")).map((name) => `expected/${name}`);
    return Object.fromEntries(paths.map((path) => [path, this.project.read(path)]));
  }

  orphans() {
    const used = this.files.flatMap((file) =>
      this.core.views.map((view) => this.goldenOf(file, view)),
    );
    return Object.keys(this.goldens()).filter((path) => !used.includes(path));
  }

  entriesOf(each, golden = "") {
    return (golden.match(ENTRY) ?? []).filter((entry) =>
      entry.startsWith(this.core.headerOf(each)),
    );
  }

  twinsOf(each, cases) {
    return cases.filter(
      (other) => other !== each && this.core.headerOf(other) === this.core.headerOf(each),
    );
  }

  /** The golden that a whole update must leave. `between` stands where a case has no entry. */
  updated(file, view, spell = String, between = () => "") {
    const { outputs, closing } = this.core.print(file);
    const entries = file.cases.map((each, at) =>
      isHandWritten(each) ? between(each) : spell(this.core.headerOf(each) + outputs[at][view]),
    );
    return entries.join("") + spell(closing);
  }

  /** Whether a case fails by its want lines, or is a todo that passes by them. */
  failsByWants(file) {
    const { outputs } = this.core.print(file);
    return file.cases.some(({ mark, wants }, at) => {
      if (mark === "skip" || !wants.some(Boolean)) return false;
      return wants.every((text, view) => !text || text === outputs[at][view]) === (mark === "todo");
    });
  }

  /** The exit status of a check, or undefined if it depends on whose entry is whose. */
  status() {
    const goldens = this.goldens();
    let isCertain = true;
    for (const file of this.files) {
      if (this.failsByWants(file)) return 1;
      const [txt, out] = this.core.views.map((view) => goldens[this.goldenOf(file, view)]);
      // An `.out` is optional beside a `.txt`.
      for (const view of txt !== undefined && out === undefined ? [0] : this.core.views) {
        const golden = [txt, out][view] ?? "";
        if (golden === this.updated(file, view)) continue;
        const optional = () => `(?:${ENTRY.source})?`;
        if (!new RegExp(`^${this.updated(file, view, literal, optional)}$`).test(golden)) return 1;
        isCertain = false;
      }
    }
    return this.orphans().length > 0 ? 1 : isCertain ? 0 : undefined;
  }

  /**
   * Runs a command, and checks that all it did to the `.dat` files was to give marked cases want
   * lines, each with a text that a golden had.
   */
  async run(args) {
    const texts = Object.values(this.goldens())
      .flatMap((golden) => golden.match(ENTRY) ?? [])
      .map(outputOf);
    const report = await this.project.json(args);
    for (const { name, cases } of this.files) {
      const dat = this.project.read(`${name}.dat`);
      const found = dat.match(/(?:#.*\n)*.+\n/g);
      for (const [at, each] of cases.entries()) {
        if (!isBare(each)) continue;
        each.wants = WANT_WORDS.map((word) =>
          found[at].match(new RegExp(`(?<=: ${word} ).*\n`, "g"))?.join(""),
        );
        for (const text of each.wants.filter(Boolean)) expect(texts).toContain(text);
      }
      expect(dat).toBe(cases.map(textOf).join(""));
    }
    return report;
  }

  /** Runs a command, and checks that the entries of the cases that are not `open` stay. */
  async runOnly(args, isOpen) {
    const others = this.files.flatMap((file) =>
      file.cases
        .filter(
          (each) => ![each, ...this.twinsOf(each, file.cases)].some((twin) => isOpen(file, twin)),
        )
        .flatMap((each) => this.core.views.map((view) => [each, this.goldenOf(file, view)])),
    );
    const entries = (goldens) => others.map(([each, path]) => this.entriesOf(each, goldens[path]));
    const before = entries(this.goldens());
    const report = await this.run(args);
    expect(entries(this.goldens())).toEqual(before);
    return report;
  }

  lineOf({ cases }, each) {
    return (
      cases
        .slice(0, cases.indexOf(each) + 1)
        .map(textOf)
        .join("")
        .split("\n").length - 1
    );
  }

  /** The marked cases whose text can be only one entry, in whichever golden, with that text. */
  certainTexts() {
    const all = this.files.flatMap(({ cases }) => cases);
    // Nothing shows what a skipped case would echo.
    if (this.core.echoes && all.some((each) => isBare(each) && each.mark === "skip")) return [];
    const txts = Object.entries(this.goldens()).filter(([path]) => path.endsWith(".txt"));
    return all.filter(isBare).flatMap((each) => {
      const entries = txts.flatMap(([, golden]) => this.entriesOf(each, golden));
      return entries.length === 1 && this.twinsOf(each, all).length === 0
        ? [[each, outputOf(entries[0])]]
        : [];
    });
  }

  async update(flags = []) {
    const [texts, failsByWants] = [
      this.certainTexts(),
      this.files.some((file) => this.failsByWants(file)),
    ];
    const { status, results } = await this.run(["-u", ...flags]);
    expect(results.flatMap(({ error }) => error ?? [])).toEqual([]);
    for (const [each, text] of texts) expect(each.wants[0]).toBe(text);
    const goldens = this.goldens();
    for (const file of this.files) {
      const [txt = "", out] = this.core.views.map((view) => goldens[this.goldenOf(file, view)]);
      expect(txt).toBe(this.updated(file, 0));
      if (out !== undefined) expect(out).toBe(this.updated(file, 1));
    }
    // A todo that has only now got its text may turn out to be fixed, in this run or in the next.
    if (failsByWants || this.orphans().length > 0) expect(status).toBe(1);
    if (this.status() === 0) expect(status).toBe(0);
    expect((await this.run([])).status).toBe(this.status());
  }
}

const COMMANDS = {
  async check(week) {
    const [status, goldens] = [week.status(), week.goldens()];
    const report = await week.run([]);
    expect([report.status, report.orphans.toSorted(), week.goldens()]).toEqual([
      status ?? report.status,
      week.orphans(),
      goldens,
    ]);
  },

  update: (week) => week.update(),

  "update and prune": (week) => week.update(["--prune"]),

  async "update a case"(week, file, own, to) {
    const args =
      to % 2
        ? [`${file.name}.dat:${week.lineOf(file, own)}`]
        : [`${file.name}.dat`, "-g", `^${literal(own.input)}$`];
    if (own.mark === "skip") return;
    const { status } = await week.runOnly(["-u", ...args], (_, each) => each.input === own.input);
    if (status !== 0 || own.mark || to % 2 === 0) return;
    // If its entry is in doubt, a run of one case compares the whole file, and others may fail.
    const { failures } = await week.run(args);
    const line = week.lineOf(file, own);
    expect(
      failures.filter((each) => each.line === line && each.kind !== "removed" && !each.closing),
    ).toEqual([]);
  },

  async "update a file"(week, file) {
    const { results } = await week.runOnly(["-u", `${file.name}.dat`], (other) => other === file);
    expect(results.flatMap(({ error }) => error ?? [])).toEqual([]);
    expect(week.goldens()[week.goldenOf(file, 0)] ?? "").toBe(week.updated(file, 0));
  },

  async accept(week, _file, _own, to) {
    const { changes, failures, pairs = [] } = await week.run([]);
    if (changes.length === 0) return;
    const { id } = changes[to % changes.length];
    const hasKind = (each) => each.changes?.includes(id);
    const inputs = [
      ...failures.filter(hasKind),
      ...pairs.filter(hasKind).map(({ from }) => from),
    ].map(({ input }) => week.core.shown(input));
    await week.runOnly(["--accept", id], (_, { input }) => inputs.includes(week.core.shown(input)));
  },

  async prune(week) {
    const [{ pairs = [] }, before, orphans] = [await week.run([]), week.goldens(), week.orphans()];
    const texts = week.certainTexts();
    await week.run(["--prune"]);
    const gone = Object.keys(before).filter((path) => !week.project.has(path));
    expect(orphans).toEqual(expect.arrayContaining(gone));
    expect(pairs.filter(({ from }) => gone.includes(from.golden))).toEqual([]);
    expect(week.certainTexts()).toEqual(expect.arrayContaining(texts));
    expect(before).toMatchObject(week.goldens());
  },

  /** The case used to pass, so its entry is what it should print. */
  async "mark a case that a change has broken"(week, file, own) {
    await week.update();
    if (isHandWritten(own) || week.twinsOf(own, file.cases).some(isBare)) return;
    const [text] = week.core.print(file).outputs[file.cases.indexOf(own)];
    for (const edit of ["change the core", "todo"])
      week.edit(edit, file, file, file.cases.indexOf(own));
    await week.update();
    expect(own.wants[0]).toBe(text);
  },
};

const EDITS = [
  "insert",
  "delete",
  "reword",
  "move",
  "copy",
  "split",
  "merge",
  "rename",
  "todo",
  "skip",
  "unmark",
  "want",
  "want, as a todo",
  "stop wanting",
  "change the core",
];

const traits = fc.record({
  state: fc.constantFrom("none", "session", "closing"),
  echoes: fc.boolean(),
  secondView: fc.boolean(),
});
const step = fc.tuple(
  fc.constantFrom(...EDITS, ...Object.keys(COMMANDS), "update and prune", "check"),
  fc.array(fc.nat(59), { minLength: 4, maxLength: 4 }),
  fc.constantFrom("", "", "", ...COMMON_INPUTS),
);

test("no want line is changed or lost, no whole update is refused, and the status is right", {
  tags: "law",
  // Enough for LAW_RUNS=1000.
  timeout: 1_200_000,
}, async () => {
  const weeks = fc.asyncProperty(
    traits,
    fc.array(step, { maxLength: 40, size: "max" }),
    async (traits, steps) => {
      const week = new Week(traits);
      for (const [name, [first, second, at, to], input] of steps) {
        const [file, other] = [first, second].map((n) => week.files[n % week.files.length]);
        if (name in COMMANDS)
          await COMMANDS[name](week, file, file.cases[at % file.cases.length], to);
        else week.edit(name, file, other, at, to, input);
      }
      await week.update(["--prune"]);
    },
  );
  await fc.assert(weeks, { numRuns: rounds(200), unbiased: true });
});
