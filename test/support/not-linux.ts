// Has Linux pass for macOS, in this process and in every Node that it starts. As there, the
// temporary folder is behind a link.

import { mkdtempSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";

if (process.platform === "linux") {
  const preload = fileURLToPath(new URL("not-linux.cjs", import.meta.url));
  await import(preload);
  const linked = () => {
    const folder = mkdtempSync(`${process.env.SCRATCH}/real-`);
    symlinkSync(folder, `${folder}-link`);
    return `${folder}-link`;
  };
  Object.assign(process.env, {
    NODE_OPTIONS: `--require ${JSON.stringify(preload)} ${process.env.NODE_OPTIONS ?? ""}`,
    TMPDIR: linked(),
    SCRATCH: linked(),
  });
}
