// JSON in a form in which spacing, key order and the spelling of a number do not count.

const TOKEN =
  /[ \t\n\r]*(?:([{}[\]:,]|true|false|null)(?<!\w(?=\w))|("[^"\\\n]*(?:\\.[^"\\\n]*)*")|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.-])|$)/y;
const NUMBER = /^(-?)(\d+)\.?(\d*)(?:e(.*))?$/i;

/** A number that a double might not hold exactly, or anything in a string that looks like one. */
const MAY_LOSE_DIGITS = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
/** It is found at the start of a string such as `":"` too, unless an escape hides it there. */
const KEY_END = /"[ \t\n\r]*:/g;
const HIDDEN_KEY_END = /\\u00(3a|20)/i;

/** The values of the text, indented and with their keys sorted. Undefined if it is not JSON. */
export function canonicalJson(text: string): string | undefined {
  try {
    return new Reader(text).all();
  } catch (error) {
    // The second is for nesting that is too deep to follow.
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The quick way to a pass. Where this is false, it proves nothing. */
export function isPlainlySameJson(a: string, b: string): boolean {
  try {
    const keys = countEqualKeys(JSON.parse(a), JSON.parse(b));
    // Parsing drops a key that is repeated, and the last digits of a long number.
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

/** The count of `KEY_END` in each of two values, or NaN if they differ. */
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
  // A key that only `b` has shows in the count of its text.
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
  /** The next token, in its canonical spelling. It is empty at the end. */
  private token = "";

  constructor(private readonly text: string) {
    this.advance();
  }

  all(): string {
    let values = "";
    while (this.token !== "") values += `${this.value("\n")}\n`;
    return values;
  }

  /** `margin` is a newline, and the indentation of the line that the value starts on. */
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

export function canonicalNumber(spelling: string): string {
  if (/^-?\d{1,21}$/.test(spelling)) return spelling;
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = NUMBER.exec(spelling) ?? [];
  const significant = (whole + fraction).replace(/^0+/, "");
  let end = significant.length;
  while (significant[end - 1] === "0") end--;
  const digits = significant.slice(0, end);
  if (digits === "") return `${sign}0`;

  // How many digits stand before the point.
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
