import { defineConfig } from "regtest";
import { Calculator } from "./src/calculator.js";

export default defineConfig({
  stages: {
    calc: { open: () => new Calculator() },
  },
});
