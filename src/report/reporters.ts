// The reporters, by the names that `--reporter` accepts.

import { github } from "./github.js";
import { html } from "./html/html.js";
import { json } from "./json.js";
import { junit } from "./junit.js";
import { markdown } from "./markdown.js";
import { pretty } from "./pretty.js";
import type { Reporter } from "./reporter.js";
import { tap } from "./tap.js";

export const REPORTERS = { pretty, json, junit, tap, github, html, markdown } satisfies Record<
  string,
  Reporter
>;

export type ReporterName = keyof typeof REPORTERS;
