/** For each major version of Node, the first release whose `registerHooks` works with CommonJS. */
const FIRST_SOUND: Readonly<Record<number, readonly [minor: number, patch: number]>> = {
  22: [22, 3],
  24: [11, 1],
  25: [1, 0],
};
const ALWAYS_SOUND = 26;

/**
 * Returns true if `module.registerHooks` is safe to use in this version of Node. In earlier
 * versions, any `load` hook causes imported CommonJS modules to get a reduced `require`, which has
 * no `cache` or `extensions` and cannot load an ES module. The check uses the version number
 * because Node has no flag for the fix, and testing for the bug would slow every start.
 */
export function hasSoundRegisterHooks(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split(".").map((n) => Number.parseInt(n, 10));
  const first = FIRST_SOUND[major];
  if (!first) return major >= ALWAYS_SOUND;
  const [firstMinor, firstPatch] = first;
  return minor > firstMinor || (minor === firstMinor && patch >= firstPatch);
}
