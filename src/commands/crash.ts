/** Matches the exit codes, in hex, that mean a crash on Windows: a breakpoint or an exception. */
const WINDOWS_CRASH = /^(80000003|[CE][\dA-F]{7})$/;

/** Describes how a process crashed. Returns undefined if it exited normally, with any code. */
export function describeCrash(status: number | null, signal: string | null): string | undefined {
  if (signal) return `was killed by ${signal}`;
  const code = ((status ?? 0) >>> 0).toString(16).toUpperCase();
  return WINDOWS_CRASH.test(code) ? `crashed with the status 0x${code}` : undefined;
}
