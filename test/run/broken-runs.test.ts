// Wherever and however a run breaks, no case that did not finish is passed, or has its text changed.

import fs from "node:fs";
import fc from "fast-check";
import { Parser } from "tap-parser";
import { expect, test } from "vitest";
import { project, transcript } from "../support/project.js";
import { rounds } from "../support/seed.js";

const CASES = [0, 1, 2, 3];
const IN_NODE = ["throw", "exit", "crash", "hang", "stray", "nothing"];
const IN_SHELL = ["kill -SEGV $$", "exit 3", "sleep 60"];
const WAYS = {
  function: IN_NODE,
  session: [...IN_NODE, "open"],
  command: IN_SHELL,
  prompt: [...IN_SHELL, "exit 0"],
  cram: ["kill -SEGV $$", "sleep 60", "exit 0", "set -e; false", "exec true", "cat <<E", "fi"],
};
const STAGES = [
  ...["dat", "files", "inline"].flatMap((layout) =>
    ["function", "session", "command", "prompt"].map((kind) => ({ layout, kind })),
  ),
  { layout: "cram", kind: "cram" },
].map((stage) => ({ ...stage, name: `${stage.layout}_${stage.kind}` }));

/** Each case is a line of shell. The last thing that it does is to leave a file, as a witness. */
const CONFIG = `
  import { writeFileSync } from "node:fs";
  const BREAKS = {
    throw: () => { throw new Error("broken"); },
    exit: () => process.exit(0),
    crash: () => process.kill(process.pid, "SIGKILL"),
    hang: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
    stray: () => new Promise(() => setTimeout(BREAKS.throw)),
    nothing: () => undefined,
  };
  function run(input) {
    const [, way, word, witness] = /^(?:(\\w+); )?printf "(.*)"; : > "\\$HERE.(.*)"/.exec(input);
    if (way) return BREAKS[way]();
    writeFileSync(witness, "");
    return word && process.env.WORD + "\\n";
  }
  const open = (name) => () => (process.env.UNOPENED.split(" ").includes(name) ? BREAKS.throw() : { run });
  const env = { HERE: "{root}" };
  const KINDS = {
    function: () => ({ run }),
    session: (name) => ({ open: open(name) }),
    command: () => ({ command: "sh", exit: 0, env }),
    prompt: () => ({ command: "sh", after: "echo END", prompt: "END\\n", env }),
    cram: () => ({ env }),
  };
  const LAYOUTS = {
    dat: () => ({}),
    files: (name) => ({ files: name + "*.in" }),
    inline: (name) => ({ files: name + ".dd", format: "datadriven" }),
    cram: (name) => ({ files: name + ".t", format: "cram" }),
  };
  const stageOf = ({ name, layout, kind }) => [name, { ...LAYOUTS[layout](name), ...KINDS[kind](name) }];
  export default { timeout: 3, stages: Object.fromEntries(${JSON.stringify(STAGES)}.map(stageOf)) };`;

/** The files of a stage, given each case's input and expected text. A file and a line tell each case. */
const FILES = {
  dat: (name, cases) => ({
    [`${name}.dat`]: cases.map(({ input }) => input).join("\n"),
    [`${name}.txt`]: cases
      .map(({ input, text }) => transcript([input, ""]).slice(0, -1) + text)
      .join(""),
  }),
  files: (name, cases) =>
    Object.fromEntries(
      cases.flatMap(({ input, text }, n) => [
        [`${name}${n}.in`, input],
        [`${name}${n}.in.${name}.txt`, text],
      ]),
    ),
  inline: (name, cases) => ({
    [`${name}.dd`]: cases.map(({ input, text }) => `go\n${input}\n----\n${text}`).join("\n"),
  }),
  cram: (name, cases) => ({
    [`${name}.t`]: cases.map(({ input, text }) => `  $ ${input}\n${text && `  ${text}`}`).join(""),
  }),
};

/** A case that is to print nothing is the likeliest to pass without running. */
const plans = fc.tuple(
  ...STAGES.map((stage) =>
    fc
      .record({
        way: fc.constantFrom(...WAYS[stage.kind]),
        // The command in which cram's shell exits does finish, so one must follow it.
        at: fc.constantFrom(...(stage.kind === "cram" ? CASES.slice(0, -1) : CASES)),
        prints: fc.tuple(...CASES.map(() => fc.boolean())),
      })
      .map((plan) => ({ ...stage, ...plan })),
  ),
);

function casesOf({ name, way, at, prints }) {
  return CASES.map((n) => {
    const slip = n === at && way !== "open" ? `${way}; ` : "";
    const input = `${slip}printf "${prints[n] ? "$WORD\\n" : ""}"; : > "$HERE/${name}${n}.done"`;
    return { input, text: prints[n] ? "old\n" : "" };
  });
}

test("no reporter passes a case that did not finish, and no update changes its text", {
  tags: "law",
  timeout: 600_000,
}, async () => {
  const law = async (stages, WORD) => {
    const files = stages.map((stage) => FILES[stage.layout](stage.name, casesOf(stage)));
    const { run, has, read, home } = project(
      Object.assign({ "regtest.config.mjs": CONFIG }, ...files),
    );
    const UNOPENED = stages.flatMap(({ way, name }) => (way === "open" ? name : [])).join(" ");
    const reports = ["json", "junit", "tap"].flatMap((name) => [
      "--reporter",
      `${name}=../${name}`,
    ]);
    const update = WORD === "new" ? ["-u"] : [];
    const { status, stdout } = await run(["-j", "4", ...reports, ...update], {
      env: { WORD, UNOPENED },
    });
    const [json, junit, tap] = ["json", "junit", "tap"].map((name) =>
      fs.readFileSync(`${home}/${name}`, "utf8"),
    );
    const points = Parser.parse(tap).flatMap(([type, point]) => (type === "assert" ? point : []));
    expect(status).toBe(1);

    for (const [s, { name, layout, way, at, kind }] of stages.entries()) {
      const tests = junit.match(new RegExp(`<testcase classname="${name}.*`, "g"));
      const unfinished = CASES.filter((n) => !has(`${name}${n}.done`));
      expect(unfinished).toContain(at);
      for (const n of unfinished) {
        const { golden, status } = JSON.parse(json).results.filter(({ stage }) => stage === name)[
          layout === "files" ? n : 0
        ];
        const isTheExit = kind === "cram" && n === at && /^ex/.test(way);
        expect({
          case: `${name} ${n}`,
          json: status,
          junit: tests[n].endsWith("/>") && !isTheExit,
          tap: points.find((point) => point.name === golden).ok,
          pretty: new RegExp(`^(pass|updated) +${golden}`, "m").test(stdout),
          text: read(golden),
        }).toEqual({
          case: `${name} ${n}`,
          json: "fail",
          junit: false,
          tap: false,
          pretty: false,
          text: files[s][golden],
        });
      }
      // The law would hold of a harness that failed everything.
      if (layout === "files" && way !== "open")
        expect(tests.filter((line) => line.endsWith("/>"))).toHaveLength(CASES.length - 1);
    }
  };
  await fc.assert(
    fc.asyncProperty(plans, async (stages) => {
      await Promise.all(["old", "new"].map((word) => law(stages, word)));
    }),
    { numRuns: rounds(3), endOnFailure: true },
  );
});
