#!/usr/bin/env node
import { main } from "./src/cli/main.js";

await main("memtest", process.argv.slice(2));
