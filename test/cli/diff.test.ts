import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const snapshot = (n, column, name = `v${n}`) => `name: ${name}\ncolumn: ${n + column}\n`;
const snapshots = (folder, column) =>
  Object.fromEntries(
    Array.from({ length: 8 }, (_, n) => [`${folder}/${n}.snap`, snapshot(n, column)]),
  );
const filesOf = ({ failures }) =>
  failures.map(({ file, fileChange, oldFile, binary }) =>
    [file, fileChange, oldFile, binary && "binary"].filter(Boolean).join(" "),
  );

function repository(files) {
  const project = inProcess(files);
  const git = (...args) =>
    execFileSync(
      "git",
      [
        "-c",
        "user.name=t",
        "-c",
        "user.email=t@example.com",
        "-c",
        "commit.gpgsign=false",
        "-c",
        "core.autocrlf=false",
        ...args,
      ],
      { cwd: project.path("."), stdio: "pipe" },
    );
  const commit = () => [git("add", "-A"), git("commit", "-m", "step")];
  git("init", "-b", "main");
  commit();
  return { ...project, git, commit };
}

test("the working tree against a revision, with every sort of change", async () => {
  const { json, run, write, path, bytes } = repository({
    "crlf.txt": "a\nb\n",
    "gone.txt": "gone\n",
    "old name.txt": "kept\n",
    "pic.bin": "\0a",
    'é\n".txt': "x\n",
    ".gitignore": "*.log",
  });
  expect(await run(["--diff", "HEAD"])).toMatchObject({ status: 0, stdout: "no file differs\n" });
  for (const [name, text] of Object.entries({
    "crlf.txt": "a\r\nb",
    "new.txt": "new",
    "pic.bin": "\0b",
    'é\n".txt': "y\n",
    "a.log": "",
  }))
    write(name, text);
  fs.rmSync(path("gone.txt"));
  fs.renameSync(path("old name.txt"), path("new name.txt"));
  const index = bytes(".git/index");
  const report = await json(["--diff", "HEAD"]);
  expect([report.status, filesOf(report)]).toEqual([
    1,
    [
      "gone.txt deleted",
      "new name.txt renamed old name.txt",
      "new.txt added",
      "pic.bin modified binary",
      'é\n".txt modified',
    ],
  ]);
  expect(filesOf(await json(["--diff", "HEAD", "*.txt", ":!new*", ":!old*", ":!é*"]))).toEqual([
    "gone.txt deleted",
  ]);
  expect(bytes(".git/index")).toEqual(index);
  for (const reporter of ["pretty", "junit", "tap", "github", "html", "markdown"])
    expect((await run(["--diff", "HEAD", "--reporter", reporter])).stdout).toContain("gone.txt");
  expect((await run(["--diff", "HEAD", "--reporter", "json=pic.bin"])).status).toBe(2);
});

test("two dots and three are as git means them", async () => {
  const { json, write, git, commit } = repository({ a: "a", b: "b" });
  git("checkout", "-b", "topic");
  write("a", "topic");
  commit();
  git("checkout", "main");
  write("b", "main");
  commit();
  write("c", "not in any");
  expect(filesOf(await json(["--diff", "main...topic"]))).toEqual(["a modified"]);
  expect(filesOf(await json(["--diff", "..topic"]))).toEqual(["a modified", "b modified"]);
});

test("between two folders, --accept leaves what needs reading", async () => {
  const { json, run, write } = inProcess({
    ...snapshots("old", 0),
    ...snapshots("new", 1),
    "new/3.snap": snapshot(3, 1, "bug"),
  });
  const [, ...args] = /regtest (--diff) (old) (new) (--accept) (\w+)/.exec(
    (await run(["--diff", "old", "new"])).stdout,
  );
  expect((await json(args)).failures).toMatchObject([{ file: "3.snap", line: 1 }]);
  write("new/3.snap", snapshot(3, 1));
  expect(await run(args)).toMatchObject({
    status: 0,
    stdout: "no other file differs; --accept left out 8\n",
  });
});

test.each([
  [["nothing"], {}, "git knows no revision nothing"],
  [["HEAD..--output=x"], {}, "git knows no revision --output=x"],
  [["HEAD"], { PATH: "/nowhere" }, "--diff cannot start git"],
  [["HEAD"], { GIT_DIR: "/nowhere" }, "--diff needs a git repository, or two folders"],
  [["sub", "nowhere"], {}, "--diff OLD NEW"],
  [["HEAD", "main"], {}, "To compare the two revisions, write --diff HEAD..main"],
  [["HEAD", "-u"], {}, "--update cannot be used with --diff"],
])("--diff %j in %j is refused", async (args, env, message) => {
  expect(await repository({ "sub/a": "a" }).run(["--diff", ...args], { env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("each added file is a value that is taken on trust", async () => {
  const { json } = inProcess({ "old/a": "", "new/a": "", "new/b": "1", "new/c": "2" });
  expect((await json(["--diff", "old", "new"])).changes).toMatchObject([
    { title: "file added", unchecked: true, values: 2, rarest: ["b", "c"] },
  ]);
});

test("between two folders, a golden in node_modules counts too", async () => {
  const { json } = inProcess({
    "old/node_modules/a": "1",
    "new/node_modules/a": "2",
    "new/.git/HEAD": "",
  });
  expect(filesOf(await json(["--diff", "old", "new"]))).toEqual(["node_modules/a modified"]);
});

test("a flag right after --diff is refused, with where to put it", async () => {
  const { run } = inProcess({ "old/a": "1", "new/a": "2" });
  const { status, stderr } = await run(["--diff", "-w", "old", "new"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("not by -w; put other flags")]);
});
