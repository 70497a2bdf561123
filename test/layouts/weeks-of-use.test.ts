// A person edits a `.dat` and the core for weeks, and checks, updates, accepts and saves between.
// A plain model says what the status and the golden must be.

import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { basicStages } from "../../src/basic/stages.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const WORDS = ["get", "inc", "ant", "bee", "cow", "doe", "elk", "fox"];
const STATEMENTS = ["a=1", "b=a*2", "print z", "c$=", "input y", "d=(", "e%=3", "rem x"];

function counter(hasClose) {
  let n = 0;
  return {
    run: (input) => (input === "inc" ? `up to ${++n}` : `${input} at ${n}`),
    close: () => (hasClose ? `total ${n}` : ""),
  };
}

const BASES = {
  run: { open: () => ({ run: (input) => `<${input}>` }), isPure: true, inputs: WORDS },
  open: { open: () => counter(false), inputs: WORDS },
  "open and close": { open: () => counter(true), inputs: WORDS },
  translator: { open: () => basicStages.translator, isPure: true, inputs: STATEMENTS },
  encoder: { open: basicStages.encoder.open, inputs: [...STATEMENTS, "+f=2", "+g=("] },
};

const printout = (output = "") => (typeof output === "string" ? { text: output } : output);
const ended = (text) => text.replace(/([^\n])$/, "$1\n");
const literal = (text) => text.replace(/[^\w\n]/g, "\\$&");
const ENTRY = "\nInput: .*\n(?:(?!total).+\n)*";
const entriesIn = (golden) => golden.match(new RegExp(ENTRY, "g")) ?? [];
/** The encoder echoes `+text` as `text`. */
const headerOf = ({ input }) => `\nInput: ${input.replace(/^\+/, "")}\n`;
const entriesOf = (line, golden) =>
  entriesIn(golden).filter((entry) => entry.startsWith(headerOf(line)));

class Model {
  /** How often the core has changed what it prints for each input. */
  versions = {};

  constructor(base, inputs) {
    /** Each has its `input`, and may have a `mark` and an entry that is `wanted`. */
    this.lines = inputs.map((input) => ({ input }));
    this.open = () => {
      const session = base.open();
      const run = (input) => {
        const { text, echo, quiet } = printout(session.run(input));
        return { text: ended(text) + "again\n".repeat(this.versions[input] ?? 0), echo, quiet };
      };
      return { run, close: () => printout(session.close?.()).text };
    };
    this.stage = base.isPure ? { run: (input) => this.open().run(input) } : { open: this.open };
  }

  get dat() {
    return this.lines
      .map(({ input, mark }) => `${mark ? `# regtest: ${mark}\n` : ""}${input}\n`)
      .join("");
  }

  /** What each line prints now, and the closing. */
  print() {
    const session = this.open();
    const entries = this.lines.map(({ input, mark }) => {
      if (mark === "skip") return undefined;
      const { text, echo = input, quiet } = session.run(input);
      return quiet ? "" : `\nInput: ${echo}\n${text}`;
    });
    return { entries, closing: ended(session.close()) };
  }

  /** The outputs, with this text for each marked line. */
  goldenWith(textOf, spell = String) {
    const { entries, closing } = this.print();
    const parts = this.lines.map((line, at) =>
      line.mark ? (textOf(line) ?? "") : spell(entries[at]),
    );
    return parts.join("") + spell(closing);
  }

  /** What a whole update must make of a golden. */
  updated(golden) {
    return this.goldenWith((line) => entriesOf(line, golden)[0]);
  }

  /** Whether it has all the outputs in order, and otherwise only an entry for some marked lines. */
  fits(golden) {
    return new RegExp(`^${this.goldenWith(() => `(?:${ENTRY})?`, literal)}$`).test(golden);
  }

  hasFixedTodo(golden) {
    const { entries } = this.print();
    return this.lines.some(
      (line, at) => line.mark === "todo" && (entriesOf(line, golden)[0] ?? "") === entries[at],
    );
  }

  /** Whether a header alone may not tell that an entry is a marked line's. */
  isInDoubt(golden) {
    const usesEcho = this.lines.some(({ input }) => /^\+|[(=]$/.test(input)) && !this.stage.run;
    const isAlone = (line) =>
      this.lines.every((other) => other === line || headerOf(other) !== headerOf(line));
    const isPlain = (line) => {
      const count = entriesOf(line, golden).length;
      return (
        isAlone(line) &&
        !line.input.startsWith("+") &&
        (count === 1 || (count === 0 && !usesEcho && line.mark === "skip"))
      );
    };
    return this.lines.some((line) => line.mark && !isPlain(line));
  }

  /** Only their order tells like entries apart, and only a stage that is seen to echo may have a skipped case's header. */
  forgetWhatCannotBeKnown(golden) {
    const isEchoSeen = this.lines.some(
      ({ input, mark }) => input.startsWith("+") && mark !== "skip",
    );
    for (const line of this.lines.filter(({ wanted }) => wanted)) {
      const entries = entriesOf(line, golden);
      const twins = this.lines.filter((other) => headerOf(other) === headerOf(line));
      const isSwapped = entries.length > 1 && entries[twins.indexOf(line)] !== line.wanted;
      const isSkipUnknown =
        line.mark === "skip" && (twins.length > 1 || (line.input.startsWith("+") && !isEchoSeen));
      if (isSwapped || isSkipUnknown) line.wanted = undefined;
    }
  }

  edit(name, line, to, input) {
    const insert = (each) => this.lines.splice(to % (this.lines.length + 1), 0, each);
    const remove = () => this.lines.splice(this.lines.indexOf(line), 1)[0];
    const edits = {
      insert: () => insert({ input }),
      repeat: () => insert({ input: line.input }),
      move: () => insert(remove()),
      delete: () => this.lines.length > 1 && remove(),
      reword: () => Object.assign(line, { input, wanted: undefined }),
      skip: () => Object.assign(line, { mark: "skip" }),
      todo: () => Object.assign(line, { mark: "todo" }),
      unmark: () => Object.assign(line, { mark: undefined, wanted: undefined }),
      change: () =>
        Object.assign(this.versions, { [line.input]: (this.versions[line.input] ?? 0) + 1 }),
    };
    edits[name]();
    // A run in which every case is skipped has a status of its own.
    if (this.lines.every(({ mark }) => mark === "skip")) insert({ input });
  }
}

const ACTIONS = {
  async check({ run, read }, model) {
    const [{ status }, golden] = [await run(), read("s.txt")];
    if (status === 0) expect(model.fits(golden)).toBe(true);
    const passes = golden === model.updated(golden) && !model.hasFixedTodo(golden);
    if (!model.isInDoubt(golden)) expect(status).toBe(passes ? 0 : 1);
  },

  async update({ json, read, write }, model) {
    const before = read("s.txt");
    const { status, results } = await json(["-u"]);
    const [{ error }, after] = [results[0], read("s.txt")];
    if (error) {
      const endsMarked = model.lines.some(
        (line) => line.mark && entriesIn(before).at(-1)?.startsWith(headerOf(line)),
      );
      const isEndInDoubt = endsMarked && !before.endsWith(model.print().closing);
      expect([model.isInDoubt(before) || isEndInDoubt, after]).toEqual([true, before]);
      expect(error).toMatch(/by hand$/);
      return write(
        "s.txt",
        model.goldenWith(({ wanted }) => wanted),
      );
    }
    expect(model.fits(after)).toBe(true);
    if (!model.isInDoubt(before))
      expect([status, after]).toEqual([model.hasFixedTodo(before) ? 1 : 0, model.updated(before)]);
  },

  async "update a part"({ run, read }, model, line) {
    const others = () =>
      entriesIn(read("s.txt")).filter((entry) => !entry.startsWith(headerOf(line)));
    const before = others();
    const isByLine = model.lines.indexOf(line) % 2 === 0;
    const number = model.dat.split("\n").indexOf(line.input) + 1;
    await run(["-u", ...(isByLine ? [`s.dat:${number}`] : ["--grep", `^${literal(line.input)}$`])]);
    expect(others()).toEqual(before);
  },

  async accept({ run, json, read }, model, line) {
    const { changes, failures, pairs = [] } = await json();
    const { id } = changes[model.lines.indexOf(line) % changes.length] ?? {};
    if (!id) return;
    const hasKind = (each) => each.changes?.includes(id);
    const ends = ({ from, to }) => [from, { input: model.dat.split("\n")[to.line - 1] }];
    const inputs = [...failures.filter(hasKind), ...pairs.filter(hasKind).flatMap(ends)];
    const others = () =>
      entriesIn(read("s.txt")).filter(
        (entry) => !inputs.some((each) => entry.startsWith(headerOf(each))),
      );
    const before = others();
    await run(["--accept", id]);
    expect(others()).toEqual(before);
  },

  async save({ run, read }, model, _, input) {
    const [{ status }, before] = [await run(), read("s.txt")];
    const { stdout } = await run(["--console", "s"], { input: `${input}\n#save s.dat\n` });
    if (!stdout.includes("Saved as")) {
      expect(status === 1 || model.isInDoubt(before)).toBe(true);
      return expect([read("s.dat"), read("s.txt")]).toEqual([model.dat, before]);
    }
    model.lines.push({ input });
    expect(read("s.dat")).toBe(model.dat);
    expect(entriesIn(read("s.txt")).join("")).toBe(
      entriesIn(before).join("") + model.print().entries.at(-1),
    );
    if (status === 0) expect((await run()).status).toBe(0);
  },

  /** The person marks a line, and writes by hand what it should print. */
  async want({ write }, model, line, _, step) {
    Object.assign(line, { mark: "todo", wanted: `${headerOf(line)}wanted ${step}\n` });
    write("s.dat", model.dat);
    write(
      "s.txt",
      model.goldenWith(({ wanted }) => wanted),
    );
  },
};
const EDITS = ["insert", "repeat", "move", "delete", "reword", "skip", "todo", "unmark", "change"];

test.each(Object.keys(BASES))(
  "%s: the status is right, and no text that a person wrote is lost",
  { tags: "law" },
  async (name) => {
    const { inputs } = BASES[name];
    const step = fc.tuple(
      fc.constantFrom(...EDITS, ...Object.keys(ACTIONS), "update", "want"),
      fc.nat(20),
      fc.nat(20),
      fc.constantFrom(...inputs),
    );
    const week = fc.asyncProperty(
      fc.array(step, { minLength: 30, maxLength: 30 }),
      async (steps) => {
        const model = new Model(BASES[name], inputs.slice(0, 4));
        const files = { "s.dat": model.dat, "s.txt": model.updated("") };
        const project = inProcess(files, { stages: { s: model.stage } });
        for (const [number, [what, at, to, input]] of steps.entries()) {
          const line = model.lines[at % model.lines.length];
          model.forgetWhatCannotBeKnown(project.read("s.txt"));
          if (what in ACTIONS) await ACTIONS[what](project, model, line, input, number);
          else model.edit(what, line, to, input);
          project.write("s.dat", model.dat);
          for (const { wanted = "" } of model.lines)
            expect(project.read("s.txt")).toContain(wanted);
        }
      },
    );
    await fc.assert(week, { numRuns: rounds(30), endOnFailure: true });
  },
);

/** Several `.dat` files, whose cases move between them. No two cases share a word but the keyword. */
class Files {
  count = 0;
  keyword = "print";
  files = [this.newFile(this.newLines(4)), this.newFile(this.newLines(3))];

  newLines(length) {
    return Array.from({ length }, () => this.count++).map((n) => ({ words: `a${n} b${n}` }));
  }

  newFile(lines) {
    return { name: `s${this.count++}`, lines };
  }

  inputOf({ words }) {
    return `${this.keyword} ${words}`;
  }

  datOf({ lines }) {
    const markOf = ({ mark }) => (mark ? `# regtest: ${mark}\n` : "");
    return lines.map((line) => `${markOf(line)}${this.inputOf(line)}\n`).join("");
  }

  goldenOf({ lines }) {
    const entryOf = (input, wanted) => `\nInput: ${input}\n${wanted ?? `<${input}>`}\n`;
    return lines.map((line) => entryOf(this.inputOf(line), line.wanted)).join("");
  }

  edit(name, from, to, at) {
    const [file, other] = [from, to].map((n) => this.files[n % this.files.length]);
    const index = at % file.lines.length;
    const edits = {
      insert: () => file.lines.splice(index, 0, ...this.newLines(1)),
      move: () => other.lines.splice(to % other.lines.length, 0, ...file.lines.splice(index, 1)),
      split: () => this.files.push(this.newFile(file.lines.splice(index))),
      merge: () => file !== other && other.lines.push(...file.lines.splice(0)),
      rename: () => Object.assign(file, this.newFile(file.lines)),
      "rename the keyword": () => Object.assign(this, { keyword: `say${this.count++}` }),
    };
    edits[name]();
    this.files = this.files.filter(({ lines }) => lines.length > 0);
    // A file in which every case is skipped is not run, so its golden would not be updated.
    for (const { lines } of this.files)
      if (lines.every(({ mark }) => mark === "skip")) lines.push(...this.newLines(1));
  }
}

test("across moves between files, splits and renames, each marked case keeps its text", {
  tags: "law",
}, async () => {
  const names = ["insert", "move", "split", "merge", "rename", "rename the keyword"];
  const edit = fc.tuple(fc.constantFrom(...names), fc.nat(20), fc.nat(20), fc.nat(20));
  const day = fc.tuple(
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    fc.constantFrom([["-u", "--prune"]], [["-u"], ["--prune"]]),
  );
  const marks = fc.array(fc.constantFrom("todo", "skip", ""), { minLength: 6, maxLength: 6 });
  const week = fc.asyncProperty(
    marks,
    fc.array(day, { minLength: 5, maxLength: 5 }),
    async (marks, days) => {
      const model = new Files();
      for (const [at, line] of model.files.flatMap(({ lines }) => lines).entries())
        if (marks[at] && at > 0) Object.assign(line, { mark: marks[at], wanted: `wanted ${at}` });
      const stage = { run: (input) => `<${input}>` };
      const { run, read, write, path } = inProcess({}, { stages: { s: stage } });
      const writeCases = () => {
        for (const file of model.files) write(`${file.name}.dat`, model.datOf(file));
      };
      const goldens = () => model.files.map((file) => [file.name, model.goldenOf(file)]);
      writeCases();
      for (const [name, text] of goldens()) write(`expected/${name}.txt`, text);

      for (const [edits, commands] of days) {
        const before = JSON.stringify(goldens());
        for (const { name } of model.files) rmSync(path(`${name}.dat`));
        for (const each of edits) model.edit(...each);
        writeCases();
        const { status } = await run();
        if (JSON.stringify(goldens()) === before) expect(status).toBe(0);
        for (const args of commands) await run(args);
        for (const [name, text] of goldens()) expect(read(`expected/${name}.txt`)).toBe(text);
        expect((await run()).status).toBe(0);
      }
    },
  );
  await fc.assert(week, { numRuns: rounds(20), endOnFailure: true });
});
