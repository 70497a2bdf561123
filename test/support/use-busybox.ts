// The setup of Vitest's `busybox` project, for this process and every Node that it starts.

import { busyBoxVariables, PRELOAD } from "./busybox.js";

if (!process.env.BUSYBOX_LINKS) {
  Object.assign(process.env, busyBoxVariables());
  await import(PRELOAD);
}
