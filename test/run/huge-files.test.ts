// A file of many megabytes is one case like any other, up to the limit.

import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";
import { withStage } from "../support/in-process.js";

test("a file of 20 MB is one case, and one over 64 MiB is refused", { tags: "huge" }, async () => {
  const big = "a line of a rather large amalgamated source\n".repeat(460_000);
  const { json, run, write } = withStage(
    { files: "*.in", run: (input) => input },
    { "a.in": big, "a.in.s.txt": `${big}x 1\n`, "b.in": Buffer.alloc(2 ** 26 + 1) },
  );
  write("a.in", `${big}x 2\n`);
  expect((await run()).stdout).toMatch(/x \+1.*- x 1.*b\.in: it is over the limit of 64 MiB/s);
  expect((await json(["-u", "a.in"])).status).toBe(0);
  expect(editsBetween("a ".repeat(5e6), "b ".repeat(5e6))).toMatchObject([
    { ladder: { value: "any text" } },
  ]);
});
