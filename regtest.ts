#!/usr/bin/env node
import { main } from "./src/cli/main.js";

await main("regtest", process.argv.slice(2));
