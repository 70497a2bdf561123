import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { upInProcess } from "../support/in-process.js";
import { ROOT, upProject, upper } from "../support/project.js";

test("a missing temporary folder gets a message", async () => {
  const { status, stderr } = await upProject({ "up.dat": "a" }).run([], {
    env: { TMPDIR: "/no/such/folder" },
  });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(
      /^regtest: cannot write to the temporary folder \/no\/such\/folder: .*\n$/,
    ),
  ]);
});

test("runSuites works under node --watch", async () => {
  const index = JSON.stringify(pathToFileURL(join(ROOT, "dist/index.js")));
  const { path } = upProject({
    "up.dat": "a",
    "up.txt": upper("a"),
    "main.mjs": `console.log("ok:", (await (await import(${index})).runSuites()).ok);`,
  });
  const child = spawn(process.execPath, ["--watch", "main.mjs"], { cwd: path(".") });
  onTestFinished(() => void child.kill());
  const printed = [];
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => printed.push(text));
  await vi.waitFor(() => expect(printed.join("")).toMatch(/ok: |Failed/), 30_000);
  expect(printed.join("")).toContain("ok: true");
});

test("a flag that npm has kept for itself is refused", () => {
  const scripts = { regtest: `node "${join(ROOT, "dist/regtest.js")}" --stage up # regtest` };
  const { path, home } = upProject({ "package.json": JSON.stringify({ scripts }), "up.dat": "a" });
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    CI: "true",
    npm_config_globalconfig: path("none"),
    npm_config_offline: "true",
  };
  const { status, stderr } = spawnSync("npm", ["run", "regtest", "--bail"], {
    cwd: path("."),
    env,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining("npm run regtest -- --bail")]);
});

test.each([
  [{ npm_config_user_agent: "npm/11", npm_command: "exec" }, [], "npx regtest --update"],
  [{ npm_config_user_agent: "pnpm/10", npm_command: "exec" }, [], "pnpm exec regtest --update"],
  [
    {
      npm_config_user_agent: "pnpm/10",
      npm_lifecycle_event: "regtest",
      npm_lifecycle_script: "regtest",
    },
    ["--", "-w"],
    "pnpm run regtest -w --update",
  ],
])("under %j the hints work", async (env, args, hint) => {
  expect((await upInProcess({ "up.dat": "a" }).run(args, { env })).stdout).toContain(hint);
});
