// The reporters, by the names that `--reporter` accepts. Each is loaded only if it is asked for.

import type { Reporter } from "./reporter.js";

export const REPORTERS = {
  pretty: async () => (await import("./pretty.js")).pretty,
  json: async () => (await import("./json.js")).json,
  junit: async () => (await import("./junit.js")).junit,
  tap: async () => (await import("./tap.js")).tap,
  github: async () => (await import("./github.js")).github,
  html: async () => (await import("./html/html.js")).html,
  markdown: async () => (await import("./markdown.js")).markdown,
  patch: async () => (await import("./patch.js")).patch,
} satisfies Record<string, () => Promise<Reporter>>;

export type ReporterName = keyof typeof REPORTERS;
