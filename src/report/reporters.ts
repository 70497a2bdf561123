import { github } from "./github.js";
import { json } from "./json.js";
import { junit } from "./junit.js";
import { pretty } from "./pretty.js";
import type { Reporter } from "./reporter.js";
import { tap } from "./tap.js";

export const REPORTERS = { pretty, json, junit, tap, github } satisfies Record<string, Reporter>;

export type ReporterName = keyof typeof REPORTERS;
