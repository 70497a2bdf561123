import { fileURLToPath } from "node:url";
import { defineConfig } from "regtest";
import { checkSpecification, parseCase, scanCase } from "./src/listings.js";
import { requireLanguage } from "./src/load.js";

const path = process.env.PLCC_SPEC || fileURLToPath(new URL("robot.spec", import.meta.url));
const language = requireLanguage(path);

export default defineConfig({
  stages: {
    scanner: { run: (input) => scanCase(language, input) },
    parser: { run: (input) => parseCase(language, input) },
    spec: { run: checkSpecification },
  },
});
