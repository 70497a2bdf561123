import { createRequire } from "node:module";
import { dirname } from "node:path";
import { rollup } from "rollup";

globalThis.defineTest = (test) => test;

/** Builds the sample with this `_config.js`, and returns every file of every format, by name. */
export async function build(path) {
  const dir = dirname(path);
  process.chdir(dir);
  const { options } = createRequire(path)(path);
  const bundle = await rollup({ input: [`${dir}/main.js`], onLog() {}, ...options });
  const files = {};
  for (const format of ["es", "cjs", "amd", "system"]) {
    const { output } = await bundle.generate({
      dir: `${dir}/_actual/${format}`,
      exports: "auto",
      format,
      chunkFileNames: "generated-[name].js",
      ...options?.output,
    });
    for (const { fileName, code, source } of output)
      files[`${format}/${fileName}`] = code ?? source;
  }
  return files;
}
