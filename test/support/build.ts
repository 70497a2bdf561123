import { buildIfStale } from "../../scripts/build.js";

export async function setup() {
  if (!(await buildIfStale())) throw new Error("the build failed");
}
