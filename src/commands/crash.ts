/** Windows reports a crash as an exit status: a breakpoint's, or an exception's. */
const WINDOWS_CRASH = /^(80000003|[CE][\dA-F]{7})$/;

/** How a process crashed, or undefined if it just exited. */
export function describeCrash(status: number | null, signal: string | null): string | undefined {
  if (signal) return `was killed by ${signal}`;
  const code = ((status ?? 0) >>> 0).toString(16).toUpperCase();
  return WINDOWS_CRASH.test(code) ? `crashed with the status 0x${code}` : undefined;
}
