// Scans numeric constants, checks their range, and formats them for printing.

export type NumberScan =
  | { readonly ok: true; readonly end: number; readonly type: "integer" | "double" }
  | { readonly ok: false; readonly start: number; readonly end: number; readonly message: string };

const SMALLEST_NORMAL = 2.2250738585072014e-308;
/** Also matches malformed numbers, such as `1e+`, so that each mistake can get a specific error. */
const NUMBER = /-?(\d*)(\.\d*)?([eE][+-]?\d*)?/y;

export function fitsInteger(value: number): boolean {
  return value > -2147483648.5 && value < 2147483647.5;
}

/**
 * Returns true if there is a digit or a decimal point at `at`. The number may still be malformed.
 */
export function startsNumber(line: string, at: number): boolean {
  return /[\d.]/.test(line.charAt(at));
}

export function scanNumber(line: string, start: number): NumberScan {
  NUMBER.lastIndex = start;
  const [text = "", whole = "", fraction = "", exponent = ""] = NUMBER.exec(line) ?? [];
  const end = start + text.length;
  if (whole.length > 1 && whole.startsWith("0"))
    return fault(start, 1, "expected non-zero leading digit in numeric constant");
  // A lone `0` cannot have an exponent, so in `0e5` the number ends before the `e`.
  if (whole === "0" && !fraction) return { ok: true, end: end - exponent.length, type: "integer" };
  if (whole === "" && fraction === ".") return lonePoint(line, start, end - exponent.length);
  if (exponent && !/\d/.test(exponent)) {
    const wanted = exponent.length > 1 ? "digits" : "sign or digits";
    return fault(end, 1, `expected ${wanted} for exponent in floating point constant`);
  }

  const value = Number(text);
  if (!fraction && !exponent && fitsInteger(value)) return { ok: true, end, type: "integer" };
  const underflows = Math.abs(value) < SMALLEST_NORMAL && /[1-9]/.test(whole + fraction);
  if (underflows || !Number.isFinite(value))
    return fault(start, text.length, "floating point constant is out of range");
  return { ok: true, end, type: "double" };
}

function lonePoint(line: string, start: number, end: number): NumberScan {
  switch (line[end]) {
    case ".":
      return fault(start, 2, "expected digits or single decimal point in floating point constant");
    case "e":
    case "E":
      return fault(start, 2, "expected digits in mantissa of floating point constant");
    default:
      return fault(start, 1, "expected digits in floating point constant");
  }
}

function fault(start: number, length: number, message: string): NumberScan {
  return { ok: false, start, end: start + length, message };
}

/** Formats a number as C's `printf("%g")` does. */
export function formatGeneral(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  const [mantissa, power] = roundToSixDigits(value).split("e");
  const exponent = Number(power);
  if (exponent >= -4 && exponent < 6) return String(Number(`${mantissa}e${power}`));
  const digits = String(Math.abs(exponent)).padStart(2, "0");
  return `${Number(mantissa)}e${exponent < 0 ? "-" : "+"}${digits}`;
}

/**
 * Rounds to six significant digits, in exponential notation. An exact tie is rounded to the even
 * digit, as in C, whereas `toExponential` would round it away from zero.
 */
function roundToSixDigits(value: number): string {
  const tieAfterEven = /^(-?\d\.\d{4}[02468])50*(e.*)$/.exec(value.toExponential(40));
  return tieAfterEven ? `${tieAfterEven[1]}${tieAfterEven[2]}` : value.toExponential(5);
}
