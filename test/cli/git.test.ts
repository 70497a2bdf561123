// --diff against what git itself sees.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Pathspecs } from "../../src/git/pathspecs.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const SETTINGS = `[user]\nname = t\nemail = t@example.com\n[protocol "file"]\nallow = always\n`;
const LONG_AGO = new Date(2001, 0);

const listed = ({ results }) =>
  results.map(({ file, failures: [failure] }) => `${file} ${failure?.fileChange ?? "unreadable"}`);
const texts = ({ failures }) => failures.map(({ expected, actual }) => [expected, actual]);

/** The settings of whoever runs the tests play no part. */
function repository(files = {}, settings = "") {
  const project = inProcess({ "../gitconfig": SETTINGS + settings, "../tmp/": "", ...files });
  const env = { GIT_CONFIG_GLOBAL: project.path("../gitconfig"), GIT_CONFIG_NOSYSTEM: "1" };
  const gitIn = (folder, ...args) =>
    execFileSync("git", args, {
      cwd: project.path(folder),
      env: { ...process.env, ...env },
      stdio: "pipe",
      encoding: "utf8",
    });
  const git = (...args) => gitIn(".", ...args);
  const commit = (folder = ".") => {
    gitIn(folder, "add", "-A");
    gitIn(folder, "commit", "--allow-empty", "-m", "step");
  };
  const init = (folder) => {
    gitIn(folder, "init", "-b", "main");
    commit(folder);
  };
  const options = (more) => ({ env: { ...env, TMPDIR: project.path("../tmp"), ...more } });
  const diff = (...args) => project.json(["--diff", ...args], options());
  const touch = (name) => fs.utimesSync(project.path(name), LONG_AGO, LONG_AGO);
  const everyFile = () =>
    fs.readdirSync(project.home, { recursive: true }).flatMap((name) => {
      const stats = fs.lstatSync(join(project.home, name));
      return stats.isDirectory() ? name : `${name} ${stats.mtimeMs}`;
    });
  if (Object.keys(files).some((name) => !name.startsWith("../"))) init(".");
  return { ...project, git, gitIn, commit, init, diff, options, touch, everyFile };
}

/** Its submodule `lib/t` has one of its own, `deep`. */
function withSubmodules() {
  const project = repository({
    "own.snap": "own\n",
    "../t/a.snap": "one\n",
    "../t/notes.md": "notes\n",
    "../deep/b.snap": "two\n",
  });
  const { init, git, gitIn, commit, path } = project;
  init("../deep");
  init("../t");
  gitIn("../t", "submodule", "add", path("../deep"), "deep");
  commit("../t");
  git("submodule", "add", path("../t"), "lib/t");
  git("submodule", "update", "--init", "--recursive");
  commit();
  return project;
}

test("the files of submodules are compared in the working tree, under the same pathspecs", async () => {
  const { diff, json, options, write, path, everyFile } = withSubmodules();
  expect((await diff("HEAD")).status).toBe(0);
  for (const name of ["a.snap", "notes.md", "new.snap", "deep/b.snap"])
    write(`lib/t/${name}`, "other\n");
  const snaps = ["lib/t/a.snap modified", "lib/t/deep/b.snap modified", "lib/t/new.snap added"];
  const before = everyFile();
  expect(listed(await diff("HEAD"))).toEqual([...snaps, "lib/t/notes.md modified"]);
  expect(everyFile()).toEqual(before);
  expect(listed(await diff("HEAD", "*.snap"))).toEqual(snaps);
  expect(listed(await diff("HEAD", ":!*.md"))).toEqual(snaps);
  expect(texts(await diff("HEAD", "lib/t/deep/b.snap"))).toEqual([["two\n", "other\n"]]);
  expect(listed(await diff("HEAD", "own.snap"))).toEqual([]);
  const inHook = options({ GIT_DIR: ".git", GIT_INDEX_FILE: path(".git/index") });
  expect(listed(await json(["--diff", "HEAD", "*.snap"], inHook))).toEqual(snaps);
});

test("between revisions, a submodule shows its files, or else its commit", async () => {
  const { diff, write, git, commit } = withSubmodules();
  write("lib/t/a.snap", "other\n");
  for (const folder of ["lib/t", ".", "lib/t", "."]) commit(folder);
  write("lib/t/a.snap", "in no commit\n");
  expect(texts(await diff("HEAD~^!"))).toEqual([["one\n", "other\n"]]);
  expect(listed(await diff("HEAD^!"))).toEqual(["lib/t modified"]);
  expect(listed(await diff("HEAD^!", "*.snap"))).toEqual([]);

  git("update-index", "--cacheinfo", `160000,${"1".repeat(40)},lib/t`);
  git("commit", "-m", "a commit that was never pushed");
  const lacking = await diff("HEAD^!", "*.snap");
  expect(listed(lacking)).toEqual(["lib/t modified"]);
  expect(lacking.stderr).toContain("lib/t are not compared: it lacks the commit 1111");

  git("submodule", "deinit", "--force", "lib/t");
  const absent = await diff("HEAD~2^!");
  expect(listed(absent)).toEqual(["lib/t modified"]);
  expect(absent.stderr).toContain("it is not checked out");

  write("lib/t/.git", "gitdir: nowhere");
  const broken = await diff("HEAD~2^!");
  expect(listed(broken)).toEqual(["lib/t modified"]);
  expect(broken.stderr).toContain("git cannot open it");
});

test("a submodule is dirty if only its index has changed", async () => {
  const { diff, write, gitIn } = withSubmodules();
  write("lib/t/a.snap", "one\r\n");
  expect(listed(await diff("HEAD"))).toEqual([]);
  write("lib/t/a.snap", "staged\n");
  gitIn("lib/t", "add", "a.snap");
  write("lib/t/a.snap", "one\n");
  expect((await diff("HEAD")).failures).toMatchObject([
    { file: "lib/t", actual: expect.stringMatching(/-dirty\n$/) },
  ]);
});

test("pathspecs match in a submodule as git matches them elsewhere", () => {
  const names = ["a.snap", "A.SNAP", "t/a.snap", "t/b.md", "t/u/c.snap", "tt/[x]", "t.snap/d"];
  const { git, path } = repository(Object.fromEntries(names.map((name) => [name, ""])));
  process.chdir(path("."));
  const lists = [
    ...[".", "t", "t/", "./t/u", "t/../tt", "*.snap", "t*", "t/?.snap", "t/[!a].*", "tt/[x]"],
    ...[":/t", ":!t", ":^*.md", ":(icase)a.snap", ":(literal)*.snap", ":(exclude)t/u", "tt/\\[*"],
    ...[":(glob)*.snap", ":(glob)**/*.snap", ":(glob)t/**", ":(glob)t/**/*.snap", "**/*.snap"],
  ].map((pathspec) => [pathspec]);
  for (const list of [...lists, ["t", ":!*.md"], ["*.md", "a.snap"]]) {
    const pathspecs = new Pathspecs(path("."), list);
    const byGit = git("ls-files", "-z", "--", ...list).split("\0");
    expect([list, names.filter((name) => pathspecs.matches(name))]).toEqual([
      list,
      names.filter((name) => byGit.includes(name)),
    ]);
  }
});

const FILTERS = `[filter "secret"]\nclean = tr a-y b-z\nsmudge = tr b-z a-y
[filter "undated"]\nclean = sed /^date/d\n`;
const wide = (text) => Buffer.from(text, "utf16le");

test.each([
  ["a filter", "filter=secret", "old\n", "old\n", "new\n", ["old\n", "new\n"]],
  [
    "a one-way filter",
    "filter=undated",
    "date 1\na\n",
    "date 2\na\n",
    "date 3\nb\n",
    ["a\n", "b\n"],
  ],
  [
    "an encoding",
    "working-tree-encoding=UTF-16LE",
    wide("é\n"),
    wide("é\n"),
    wide("è\n"),
    ["é\n", "è\n"],
  ],
  ["$Id$", "ident", "$Id$ a\n", "$Id: 12 $ a\n", "$Id: 12 $ b\n", ["$Id$ a\n", "$Id$ b\n"]],
])("under %s, the readable forms are compared", async (_, attribute, old, same, fresh, shown) => {
  const name = 'sub/a\n"é.snap';
  const { diff, write, touch, commit, everyFile } = repository(
    { ".gitattributes": `*.snap ${attribute}`, [name]: old },
    FILTERS,
  );
  write(name, same);
  touch(name);
  expect(listed(await diff("HEAD"))).toEqual([]);
  write(name, fresh);
  const before = everyFile();
  expect(texts(await diff("HEAD"))).toEqual([shown]);
  expect(everyFile()).toEqual(before);
  commit();
  expect(texts(await diff("HEAD~..HEAD"))).toEqual([shown]);
});

test("a file that git cannot convert is an error, and the others are compared", async () => {
  const { diff, write } = repository({
    ".gitattributes": "*.snap working-tree-encoding=UTF-16",
    "a.snap": wide("\ufeffa\n"),
  });
  write("a.snap", wide("\ufeffb\n"));
  write("b.snap", "no mark\n");
  const report = await diff("HEAD");
  expect(texts(report)).toEqual([["a\n", "b\n"]]);
  expect(report.results[1].error).toContain("cannot read b.snap: git cannot convert it");
});

test("files in LFS are read from its store, and git-lfs is never run", async () => {
  const hashOf = (text) => createHash("sha256").update(text).digest("hex");
  const pointer = (text) =>
    `version https://git-lfs.github.com/spec/v1\noid sha256:${hashOf(text)}\nsize ${text.length}\n`;
  const placeOf = (text) => hashOf(text).replace(/(..)(..).*/, ".git/lfs/objects/$1/$2/$&");
  const { diff, write, git, path } = repository({
    ".gitattributes": "*.snap filter=lfs",
    "a.snap": pointer("old\n"),
  });
  git("config", "filter.lfs.process", "false");
  git("config", "filter.lfs.required", "true");
  write(placeOf("old\n"), "old\n");
  write("a.snap", "old\n");
  expect(listed(await diff("HEAD"))).toEqual([]);
  write("a.snap", "new\n");
  expect(texts(await diff("HEAD"))).toEqual([["old\n", "new\n"]]);

  fs.rmSync(path(placeOf("old\n")));
  const report = await diff("HEAD");
  expect(texts(report)).toEqual([[pointer("old\n"), pointer("new\n")]]);
  expect(report.stderr).toContain("git lfs fetch");
});

test("outside a sparse checkout, a file is what the index has", async () => {
  const { diff, write, git, commit } = repository({ "in/a": "a\n", "out/b": "old\n" });
  write("out/b", "new\n");
  commit();
  git("sparse-checkout", "set", "in");
  expect(listed(await diff("HEAD"))).toEqual([]);
  expect(texts(await diff("HEAD~"))).toEqual([["old\n", "new\n"]]);
});

test.each(["HEAD~..HEAD", "HEAD~"])("a partial clone fetches once for %s", async (range) => {
  const { diff, write, init, commit, git, path } = repository(
    { "../origin/gone": "gone\n" },
    "[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n",
  );
  for (const name of "abcde") write(`../origin/${name}`, `${name} old\n`);
  init("../origin");
  for (const name of "abcdef") write(`../origin/${name}`, `${name} new\n`);
  fs.rmSync(path("../origin/gone"));
  commit("../origin");
  fs.rmSync(path("package.json"));
  git("clone", "--filter=blob:none", pathToFileURL(path("../origin")).href, ".");
  const packs = () =>
    fs.readdirSync(path(".git/objects/pack")).filter((name) => name.endsWith(".pack")).length;
  const before = packs();
  const report = await diff(range);
  expect([report.failures.length, texts(report)[0], packs() - before]).toEqual([
    7,
    ["a old\n", "a new\n"],
    1,
  ]);
});

test("REV^! is what one commit changed, even the first or a merge", async () => {
  const { diff, run, options, write, git, commit } = repository({ a: "a\n" });
  git("checkout", "-b", "topic");
  write("b", "b\n");
  commit();
  git("checkout", "main");
  write("a", "main\n");
  commit();
  git("merge", "--no-edit", "topic");
  write("a", "in no commit\n");
  expect(texts(await diff("HEAD~^!"))).toEqual([["a\n", "main\n"]]);
  expect(listed(await diff("HEAD~2^!"))).toEqual(["a added", "package.json added"]);
  const merge = await diff("HEAD^!");
  expect([listed(merge), merge.stderr]).toEqual([["b added"], expect.stringContaining("a merge")]);
  expect(listed(await diff("HEAD^-2"))).toEqual(["a modified"]);
  for (const [range, unknown] of [
    ["nothing^!", "nothing"],
    ["HEAD^-3", "HEAD^3"],
    ["main...nothing", "nothing"],
  ])
    expect(await run(["--diff", range], options())).toMatchObject({
      status: 2,
      stderr: `regtest: git knows no revision ${unknown}\n`,
    });
});

test("the last commit of a shallow clone is not taken for the first", async () => {
  const { run, options, init, commit, git, path } = repository({ "../origin/a": "a\n" });
  init("../origin");
  commit("../origin");
  fs.rmSync(path("package.json"));
  git("clone", "--depth=1", pathToFileURL(path("../origin")).href, ".");
  expect(await run(["--diff", "HEAD^!"], options())).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("this clone lacks the parent of HEAD"),
  });
});

test("a link in a file's place and a file that is no longer tracked both differ", async () => {
  const { diff, git, path } = repository({ link: "a", out: "kept\n" });
  fs.rmSync(path("link"));
  fs.symlinkSync("a", path("link"));
  git("rm", "--cached", "out");
  expect(texts(await diff("HEAD"))).toEqual([
    ["a\n", "Symbolic link to a\n"],
    ["kept\n", ""],
  ]);
});

test("an unmerged file is compared as it stands in the working tree", async () => {
  const { diff, write, git, commit } = repository({ a: "base\n" });
  for (const branch of ["theirs", "ours"]) {
    git("checkout", "-b", branch, "main");
    write("a", `${branch}\n`);
    commit();
  }
  expect(() => git("merge", "theirs")).toThrow();
  expect(texts(await diff("HEAD"))).toEqual([["ours\n", expect.stringContaining("<<<<<<<")]]);
});

test("after any edits, it lists the files that git diff lists, and the untracked ones", {
  tags: "law",
}, async () => {
  const names = Array.from({ length: 60 }, (_, n) => `f${n}`);
  // No two of these differ by line endings alone.
  const contents = ["", "\n", "b", "a\n", "a\n\n", "\ufeffa\n", "a\n\x1a", "\0", wide("\ufeffa\n")];
  const state = fc.constantFrom(...contents, { link: "a" }, { link: "b" }, undefined);
  const history = fc.record({
    committed: state,
    staged: state,
    working: state,
    flag: fc.constantFrom("", "", "--assume-unchanged", "--skip-worktree"),
  });
  const histories = fc.array(history, { minLength: names.length, maxLength: names.length });
  const property = fc.asyncProperty(histories, async (all) => {
    const { diff, write, git, commit, path } = repository({ ".gitattributes": "f*0 ident" });
    const become = (step) => {
      for (const [at, name] of names.entries()) {
        const content = all[at][step];
        fs.rmSync(path(name), { force: true });
        if (typeof content?.link === "string") fs.symlinkSync(content.link, path(name));
        else if (content !== undefined) write(name, content);
      }
    };
    become("committed");
    commit();
    become("staged");
    git("add", "-A");
    for (const flag of ["--assume-unchanged", "--skip-worktree"]) {
      const flagged = names.filter(
        (_, at) => all[at].flag === flag && all[at].staged !== undefined,
      );
      git("update-index", flag, "--", ...flagged);
    }
    become("working");

    const ours = async (range) =>
      new Set((await diff(range)).failures.flatMap(({ file, oldFile }) => [file, oldFile ?? file]));
    const gits = (range) => git("diff", "--no-renames", "--numstat", range).match(/f\d+/g) ?? [];
    const untracked = git("ls-files", "--others").match(/f\d+/g) ?? [];
    expect(await ours("HEAD")).toEqual(new Set([...gits("HEAD"), ...untracked]));
    git("commit", "--allow-empty", "-m", "what is staged");
    expect(await ours("HEAD^!")).toEqual(new Set(gits("HEAD^!")));
  });
  await fc.assert(property, { numRuns: rounds(6), endOnFailure: true });
});

test("a file that git weighs as a rename is read from the working tree", async () => {
  const old = Array.from({ length: 30 }, (_, n) => `${n}\n`).join("");
  const fresh = old.replace("7", "BUG");
  const { diff, write, git, commit, path } = repository({ a: old });
  fs.renameSync(path("a"), path("c"));
  write("c", fresh);
  git("add", "-N", "c");
  expect(texts(await diff("HEAD"))).toEqual([[old, fresh]]);
  write("c", old);
  git("add", "-A");
  write("c", fresh);
  expect(texts(await diff("HEAD"))).toEqual([[old, fresh]]);
  git("commit", "-m", "the rename alone");
  expect(texts(await diff("HEAD~", "a", "c"))).toEqual([[old, fresh]]);

  commit();
  git("rm", "c");
  write("d", "staged\n");
  git("add", "d");
  write("d", "edited since\n");
  expect(texts(await diff("HEAD"))).toEqual([
    [fresh, ""],
    ["", "edited since\n"],
  ]);
});

test("a pathspec reaches a submodule that has been moved or removed", async () => {
  const { diff, write, git, gitIn, commit } = withSubmodules();
  write("lib/t/a.snap", "second\n");
  for (const folder of ["lib/t", "."]) commit(folder);
  gitIn("lib/t", "submodule", "deinit", "--force", "deep");
  git("mv", "lib/t", "lib/u");
  write("lib/u/a.snap", "third\n");
  for (const pathspec of ["*.snap", "lib/u/a.snap"])
    expect(listed(await diff("HEAD", pathspec))).toEqual([
      "lib/u renamed",
      "lib/u/a.snap modified",
    ]);
  expect(listed(await diff("HEAD", "lib/t/a.snap"))).toEqual(["lib/u renamed"]);
  commit();
  expect(listed(await diff("HEAD~^!", "*.snap"))).toEqual(["lib/t modified"]);

  git("rm", "--force", "lib/u");
  write("lib/u/notes.md", "in a plain folder\n");
  commit();
  expect(listed(await diff("HEAD^!", "*.snap"))).toEqual(["lib/u deleted"]);
  expect(listed(await diff("HEAD^!", "own.snap"))).toEqual([]);
  expect(listed(await diff("HEAD^!", "*.snap", ":!lib"))).toEqual([]);
});

test("an untracked repository is an added submodule", async () => {
  const { diff, write, init, git } = withSubmodules();
  for (const folder of ["nest", "lib/t/nest"]) {
    write(`${folder}/q.snap`, "q\n");
    init(folder);
  }
  for (const paths of [[], ["*.snap"]])
    expect(listed(await diff("HEAD", ...paths))).toEqual(["lib/t/nest added", "nest added"]);
  expect(listed(await diff("HEAD", "nest/q.snap"))).toEqual(["nest added"]);
  expect(listed(await diff("HEAD", "own.snap"))).toEqual([]);
  write(".git/info/exclude", "nest\n");
  git("rm", "--cached", "lib/t");
  expect(listed(await diff("HEAD"))).toEqual(["lib/t deleted"]);
});

test.runIf(process.platform === "linux")(
  "a name that is not UTF-8 is read only from git",
  async () => {
    const { diff, commit, path } = repository({ b: "b\n" });
    const name = Buffer.concat([Buffer.from(path("a")), Buffer.of(0xe9)]);
    fs.writeFileSync(name, "old\n");
    commit();
    fs.writeFileSync(name, "newer\n");
    expect((await diff("HEAD")).results[0].error).toContain("its name is not UTF-8");
    commit();
    fs.rmSync(name);
    expect(texts(await diff("HEAD^!"))).toEqual([["old\n", "newer\n"]]);
  },
);

test("a commit may be named by its message, and a file in one is no revision", async () => {
  const { diff, run, options, write, git } = repository({ a: "old\n" });
  write("a", "newer\n");
  git("commit", "-am", "second");
  for (const range of [":/step", ":/step..HEAD", ":/second^!"])
    expect(texts(await diff(range))).toEqual([["old\n", "newer\n"]]);
  for (const [range, message] of [
    [":/nothing", "git knows no revision :/nothing"],
    ["HEAD~:a..HEAD:a", "HEAD~:a is a file or a folder; write --diff OLD..NEW PATH"],
  ])
    expect(await run(["--diff", range], options())).toMatchObject({
      status: 2,
      stderr: `regtest: ${message}\n`,
    });
});

test("where nothing differs, a mistyped path is named, though another matches", async () => {
  const { diff, write } = repository({ "s/a": "1\n", "t/a": "1\n" });
  write("s/a", "2\n");
  expect((await diff("HEAD", "t", "ss", ":!u")).stderr).toBe("note: no file here matches ss\n");
});

test("a file that is only touched is unchanged, though git has given it CRLF among NULs", async () => {
  const { git, init, diff, touch, path } = repository({
    ".gitattributes": "*.snap text eol=crlf\n",
    "a.snap": 'token: "\0"\nend\n',
  });
  init(".");
  fs.rmSync(path("a.snap"));
  git("checkout", "a.snap");
  touch("a.snap");
  expect(listed(await diff("HEAD"))).toEqual([]);
});
