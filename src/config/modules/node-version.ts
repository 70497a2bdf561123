/** By major version, the first minor and patch in which `registerHooks` leaves CommonJS whole. */
const FIRST_SOUND: Readonly<Record<number, readonly [minor: number, patch: number]>> = {
  22: [22, 3],
  24: [11, 1],
  25: [1, 0],
};
const ALWAYS_SOUND = 26;

/**
 * In earlier versions, any `load` hook gives imported CommonJS a stand-in for `require`, which has
 * no `cache` or `extensions` and fails on an ES module. Node has no sign of the mend,
 * and a trial would slow every start, so this goes by the version.
 */
export function hasSoundRegisterHooks(version: string): boolean {
  const [major = 0, minor = 0, patch = 0] = version.split(".").map((n) => Number.parseInt(n, 10));
  const first = FIRST_SOUND[major];
  if (!first) return major >= ALWAYS_SOUND;
  const [firstMinor, firstPatch] = first;
  return minor > firstMinor || (minor === firstMinor && patch >= firstPatch);
}
