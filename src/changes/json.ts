// Compares JSON while ignoring spacing, key order and how numbers are written, so that
// `{"b":1.0,"a":2}` equals `{ "a": 2, "b": 1 }`.
//
// `canonicalJson` rewrites a text in one standard form. It has its own parser, because `JSON.parse`
// drops repeated keys and the last digits of long numbers. `isPlainlySameJson` is a faster check
// that uses `JSON.parse` where that is safe.

const TOKEN =
  /[ \t\n\r]*(?:([{}[\]:,]|true|false|null)(?<!\w(?=\w))|("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.-])|$)/y;
const NUMBER = /^(-?)(\d+)\.?(\d*)(?:e(.*))?$/i;

/**
 * Matches a number that a double might not hold exactly: one with many digits or a huge exponent.
 * It also matches such digits inside a string. That is harmless, as a match only means that the
 * texts are compared by the slower, exact parser.
 */
const MAY_LOSE_DIGITS = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
/**
 * Matches the end of an object key: a quote followed by a colon. It also matches the opening quote
 * of a string that starts with a colon, such as `":"`, which `countEqualKeys` allows for.
 */
const KEY_END = /"[ \t\n\r]*:/g;
/**
 * Matches a colon or a space written as a `\u` escape, which makes the fast comparison unsafe.
 *
 * That comparison detects repeated keys by counting `":` in the source text. It expects one for
 * each parsed key, and one for each parsed string that starts with a colon, even after spaces. The
 * string `"\u003a"` starts with a colon but has no `":`, so a repeated key could take its place in
 * the count and go unnoticed.
 */
const HIDDEN_KEY_END = /\\u00(3a|20)/i;

/**
 * Returns the JSON values in the text in a standard form: indented, and with sorted keys. Returns
 * undefined if the text is not JSON.
 */
export function canonicalJson(text: string): string | undefined {
  try {
    return new Reader(text).all();
  } catch (error) {
    // A RangeError is a stack overflow, from JSON that is nested too deeply.
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * A fast check for equal JSON. True means that the texts are equal. False means that they may or
 * may not be, and the caller must compare their `canonicalJson` forms.
 */
export function isPlainlySameJson(a: string, b: string): boolean {
  try {
    const keys = countEqualKeys(JSON.parse(a), JSON.parse(b));
    // `JSON.parse` drops repeated keys and rounds long numbers, so trust it only if neither text
    // has either. A repeated key shows up as more keys in the text than in the parsed value.
    return [a, b].every(
      (text) =>
        countOf(KEY_END, text) === keys &&
        !MAY_LOSE_DIGITS.test(text) &&
        !HIDDEN_KEY_END.test(text),
    );
  } catch {
    return false;
  }
}

/**
 * Compares two parsed values. Returns NaN if they differ. Otherwise returns how many times the
 * source text of each should match `KEY_END`: once for each object key, and once for each string
 * that starts with a colon.
 */
function countEqualKeys(a: unknown, b: unknown): number {
  if (typeof a === "string" && a === b) return Number(a.includes(":") && /^ *:/.test(a));
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null)
    return Object.is(a, b) ? 0 : Number.NaN;
  let count = 0;
  if (Array.isArray(a) || Array.isArray(b)) {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return Number.NaN;
    for (let at = 0; at < a.length; at++) count += countEqualKeys(a[at], b[at]);
    return count;
  }
  // Keys that only `b` has need no check here. The caller compares this count with the number of
  // keys in the source text of `b`, and an extra key makes the two differ.
  for (const key in a) {
    if (!Object.hasOwn(b, key)) return Number.NaN;
    count += 1 + countEqualKeys(a[key as keyof object], b[key as keyof object]);
  }
  return count;
}

function countOf(pattern: RegExp, text: string): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}

class Reader {
  private offset = 0;
  /** The next token, in its standard form, or an empty string at the end of the text. */
  private token = "";

  constructor(private readonly text: string) {
    this.advance();
  }

  all(): string {
    let values = "";
    while (this.token !== "") values += `${this.value("\n")}\n`;
    return values;
  }

  /**
   * Reads one value and returns it in standard form. `margin` is a newline followed by the
   * indentation of the line that the value starts on.
   */
  private value(margin: string): string {
    const token = this.advance();
    if (token === "[")
      return enclose(
        "[]",
        this.items("]", () => this.value(`${margin}  `)),
        margin,
      );
    if (token !== "{") return /^[^\]}:,]/.test(token) ? token : fail();
    const fields = this.items("}", () => {
      const key = this.advance();
      if (key[0] !== '"' || this.advance() !== ":") fail();
      return { key, line: `${key}: ${this.value(`${margin}  `)}` };
    });
    fields.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
    return enclose(
      "{}",
      fields.map(({ line }) => line),
      margin,
    );
  }

  private items<T>(closer: string, read: () => T): T[] {
    const items: T[] = [];
    while (this.token !== closer) {
      if (items.length > 0 && this.advance() !== ",") fail();
      items.push(read());
    }
    this.advance();
    return items;
  }

  private advance(): string {
    const { token } = this;
    TOKEN.lastIndex = this.offset;
    const [, mark, string, number] = TOKEN.exec(this.text) ?? fail();
    this.offset = TOKEN.lastIndex;
    if (string) this.token = string.includes("\\") ? JSON.stringify(JSON.parse(string)) : string;
    else this.token = number ? canonicalNumber(number) : (mark ?? "");
    return token;
  }
}

function enclose(brackets: string, lines: readonly string[], margin: string): string {
  if (lines.length === 0) return brackets;
  return `${brackets[0]}${margin}  ${lines.join(`,${margin}  `)}${margin}${brackets[1]}`;
}

/** Returns the standard form of a number, with no digit lost: `1.50` is `1.5`, `1e2` is `100`. */
export function canonicalNumber(spelling: string): string {
  if (/^-?\d{1,21}$/.test(spelling)) return spelling;
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = NUMBER.exec(spelling) ?? [];
  const significant = (whole + fraction).replace(/^0+/, "");
  let end = significant.length;
  while (significant[end - 1] === "0") end--;
  const digits = significant.slice(0, end);
  if (digits === "") return `${sign}0`;

  // Where the decimal point lies, counted from the first non-zero digit: 2 for 12.5, 0 for 0.5, and
  // -1 for 0.05.
  const point = BigInt(significant.length - fraction.length) + BigInt(exponent);
  const at = Number(point);
  if (at < -6 || at > Math.max(21, digits.length))
    return `${sign}${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${point - 1n}`;
  if (at <= 0) return `${sign}0.${"0".repeat(-at)}${digits}`;
  return (
    sign +
    (at >= digits.length ? digits.padEnd(at, "0") : `${digits.slice(0, at)}.${digits.slice(at)}`)
  );
}

function fail(): never {
  throw new SyntaxError("not JSON");
}
