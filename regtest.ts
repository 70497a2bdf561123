#!/usr/bin/env node
import { startWorkerEarly } from "./src/pool/head-start.js";

const args = process.argv.slice(2);
await startWorkerEarly(args);
const { main } = await import("./src/cli/main.js");
await main("regtest", args);
