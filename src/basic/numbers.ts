// Numeric constants: their syntax, their range and their printed form.

export type NumberScan =
  | { readonly ok: true; readonly end: number; readonly type: "integer" | "double" }
  | { readonly ok: false; readonly start: number; readonly end: number; readonly message: string };

const SMALLEST_NORMAL = 2.2250738585072014e-308;
const DIGITS_THAT_ALWAYS_FIT = 9;
const DIGITS_ALWAYS_IN_RANGE = 300;

export function fitsInteger(value: number): boolean {
  return value > -2147483648.5 && value < 2147483647.5;
}

/** Whether the digits or the point of a number, sound or not, start here. */
export function startsNumber(line: string, at: number): boolean {
  return skipDigits(line, at) > at || line[at] === ".";
}

export function scanNumber(line: string, start: number): NumberScan {
  const first = line[start] === "-" ? start + 1 : start;
  const wholeEnd = skipDigits(line, first);
  const next = wholeEnd < line.length ? line[wholeEnd] : "";
  const leadingZero = line[first] === "0";
  if (leadingZero && wholeEnd > first + 1)
    return fault(start, 1, "expected non-zero leading digit in numeric constant");
  if (next === "." || (!leadingZero && (next === "e" || next === "E")))
    return scanDouble(line, start, first, wholeEnd);
  if (
    wholeEnd - first <= DIGITS_THAT_ALWAYS_FIT ||
    fitsInteger(Number(line.slice(start, wholeEnd)))
  ) {
    return { ok: true, end: wholeEnd, type: "integer" };
  }
  return checkRange(line, start, wholeEnd);
}

/** Reads on from the whole digits, which run from `first` to `wholeEnd`. */
function scanDouble(line: string, start: number, first: number, wholeEnd: number): NumberScan {
  const end = line[wholeEnd] === "." ? skipDigits(line, wholeEnd + 1) : wholeEnd;
  if (wholeEnd === first && end === first + 1) return lonePoint(line, start, end);
  if (end === line.length || (line[end] !== "e" && line[end] !== "E")) {
    return end - first <= DIGITS_ALWAYS_IN_RANGE
      ? { ok: true, end, type: "double" }
      : checkRange(line, start, end);
  }
  const signed = line[end + 1] === "+" || line[end + 1] === "-";
  const digits = end + (signed ? 2 : 1);
  const exponentEnd = skipDigits(line, digits);
  if (exponentEnd > digits) return checkRange(line, start, exponentEnd);
  return fault(
    digits,
    1,
    `expected ${signed ? "digits" : "sign or digits"} for exponent in floating point constant`,
  );
}

function checkRange(line: string, start: number, end: number): NumberScan {
  const text = line.slice(start, end);
  const size = Math.abs(Number(text));
  const underflows = size < SMALLEST_NORMAL && /^[^e]*[1-9]/i.test(text);
  if (underflows || size === Infinity)
    return fault(start, end - start, "floating point constant is out of range");
  return { ok: true, end, type: "double" };
}

function skipDigits(line: string, start: number): number {
  let end = start;
  for (; end < line.length; end++) {
    const char = line.charCodeAt(end);
    if (char < 0x30 || char > 0x39) break;
  }
  return end;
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

/** The value as C's `%g` prints it. */
export function formatGeneral(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  const [mantissa, power] = roundToSixDigits(value).split("e");
  const exponent = Number(power);
  if (exponent >= -4 && exponent < 6) return String(Number(`${mantissa}e${power}`));
  const digits = String(Math.abs(exponent)).padStart(2, "0");
  return `${Number(mantissa)}e${exponent < 0 ? "-" : "+"}${digits}`;
}

/** JavaScript rounds an exact tie away from zero, where C rounds it to the even digit. */
function roundToSixDigits(value: number): string {
  const tieAfterEven = /^(-?\d\.\d{4}[02468])50*(e.*)$/.exec(value.toExponential(40));
  return tieAfterEven ? `${tieAfterEven[1]}${tieAfterEven[2]}` : value.toExponential(5);
}
