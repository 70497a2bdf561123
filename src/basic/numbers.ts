// Numeric constants: their syntax, their range and their printed form.

import { CLASSES, charAt, DIGIT, MINUS, POINT, skip } from "./characters.js";

export type NumberScan =
  | { readonly ok: true; readonly end: number; readonly type: "integer" | "double" }
  | { readonly ok: false; readonly start: number; readonly end: number; readonly message: string };

const SMALLEST_NORMAL = 2.2250738585072014e-308;
const DIGITS_THAT_ALWAYS_FIT = 9;

export function fitsInteger(value: number): boolean {
  return value > -2147483648.5 && value < 2147483647.5;
}

export function scanNumber(line: string, start: number): NumberScan {
  const first = CLASSES[charAt(line, start)] === MINUS ? start + 1 : start;
  let end = skip(DIGIT, line, first);
  if (line[first] === "0") {
    if (end > first + 1)
      return fault(start, 1, "expected non-zero leading digit in numeric constant");
    if (CLASSES[charAt(line, end)] !== POINT) return { ok: true, end, type: "integer" };
  }
  const wholeEnd = end;
  if (CLASSES[charAt(line, end)] === POINT) end = skip(DIGIT, line, end + 1);
  if (wholeEnd === first && end === first + 1) return lonePoint(line, start, end);

  const mantissaEnd = end;
  if (end < line.length && (line[end] === "e" || line[end] === "E")) {
    const signed = line[end + 1] === "+" || line[end + 1] === "-";
    const digits = end + (signed ? 2 : 1);
    end = skip(DIGIT, line, digits);
    if (end === digits) {
      const missing = signed ? "digits" : "sign or digits";
      return fault(end, 1, `expected ${missing} for exponent in floating point constant`);
    }
  }

  const whole = end === wholeEnd;
  if (whole && end - first <= DIGITS_THAT_ALWAYS_FIT) return { ok: true, end, type: "integer" };
  const value = Number(line.slice(start, end));
  const underflows =
    Math.abs(value) < SMALLEST_NORMAL && /[1-9]/.test(line.slice(first, mantissaEnd));
  if (underflows || !Number.isFinite(value)) {
    return fault(start, end - start, "floating point constant is out of range");
  }
  return { ok: true, end, type: whole && fitsInteger(value) ? "integer" : "double" };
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
