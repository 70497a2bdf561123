import fc from "fast-check";
import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";
import { blocksOf } from "../../src/changes/rows.js";
import { rounds } from "../support/seed.js";

const titles = (before, after) => [
  ...new Set(editsBetween(before, after).map(({ ladder }) => ladder.rungs[0].title)),
];

test.each([
  ["Output: Var a Var\n", "Output: Load a Load\n", ["Var → Load"]],
  ["a a end\n", "b c b c end\n", ["a a → b c b c"]],
  ["   ^-- bad\n", "    ^-- bad\n", ["^ moved +1"]],
  ["   ^^-- bad\n", "   ^^^^-- bad\n", ["run of ^ +2"]],
  ["Name    x\n 9: a\n", "Ident   x\n10: a\n", ["Name → Ident", "number +1 before a"]],
  [
    "static: false\nasync: false\n",
    "static: true\nasync: true\n",
    ["static: false → true", "async: false → true"],
  ],
  ["(m (static false))", "(m (static true))", ["static: false → true"]],
  [
    "(call name: (id) args: (x))",
    "(call name: (id) pure: (no) args: (x))",
    ["added field pure: (no)"],
  ],
  [
    "(if then: (stmts) else: (stmts\n  (x)))",
    "(if then: (block) else: (block\n  (x)))",
    ["stmts → block"],
  ],
  [`F( a$':' b c d e':' Set ')'`, `F( a$':' b c d e':' Put ')'`, ["Set → Put"]],
  ["Call(f, 1)", "Typed(Call(f, 1), int)", ["wrapped in Typed(‹it›, int)"]],
  ["Block\n  Let\n    x\n", "File\n  Block\n    Let\n      x\n", ["added File"]],
  ["Block\n  Let\n  x\n", "Block\n  Let\n    x\n", ["indentation +2"]],
  ["if c:\n  f()\nreturn\n", "if c:\n  f()\n  g()\n  return\n", ["added g()", "indentation +2"]],
  ["if c:\n  f()\n  g()\n  return\n", "if c:\n  f()\nreturn\n", ["removed g()", "indentation -2"]],
  [
    '{\n  "a": {\n    "b": 1\n  }\n}',
    '{\n    "a": {\n        "b": 1\n    }\n}',
    ["indentation ×2"],
  ],
  [
    '{"range": [1, 5], "m": "Line 3: no"}',
    '{"range": [2, 6], "m": "Line 4: no"}',
    ["range +1", "Line +1"],
  ],
  ["let x\n", "let a or true\n", ["x → a or true"]],
  ["(a\n (b\n  (c)))", "(a\n x: (b\n  y: (c)))", ["added x: before (b", "added y: before (c"]],
  ["[1, 2, 3]", "[1, 9, 2, 3]", ["added 9"]],
  ["add i32 %1\n", "add i64 %2\n", ["i32 → i64", "%# renumbered"]],
  ["jmp .L1\n.L1:\n", "jmp .L7\n.L7:\n", [".L# renumbered"]],
  [
    "jmp .L1\n.L1:\n",
    "jmp .L8\n.L7:\n",
    [".L# renumbered unevenly: .L1 → .L8", ".L# renumbered unevenly: .L1 → .L7"],
  ],
  ["jmp .L1\n.L1:\n.L2:\n", "jmp .L2\n.L1:\n.L2:\n", [".L# renumbered unevenly: .L1 → .L2"]],
  ["mov eax, [rbp-4]\n", "mov eax, [rbp-12]\n", ["[rbp #] renumbered"]],
  ["a\nb\n", "a \n\nb\n", ["empty line added"]],
  ['{"a": 1, "b": 2, "c": 3}', '{"b": 2, "c": 3, "a": null}', ["moved field a", "a: 1 → null"]],
  ["if (d) end(a);\n", "if (d) { end(a); }\n", ["wrapped in { ‹it› }"]],
  [
    "if (d) end(a);\n",
    "if (d) { explode(b); }\n",
    ["end → { explode", "a → b", "added } after a);"],
  ],
  [
    "say it in\nother words\n",
    "say it\nin other words\n",
    ["line break added", "line break removed"],
  ],
  [
    "00001f call\n0000ff ret\n",
    "000020 call\n000100 ret\n",
    ["number +1 before call", "number +1 before ret"],
  ],
  ["at a.rs:3:5\n", "at a.rs:5:4\n", ["line number in .rs +2", "column number in .rs -1"]],
  ["x 0.1234567\n", "x 0.3\n", ["x +0.1765433"]],
  ["A\n└── b\n    └── c\n", "A\n├── b\n│   └── c\n└── d e\n", ["added d e"]],
  ["A\n`-B\n  `-C\n", "A\n|-B\n| `-C\n`-D e\n", ["added D e"]],
  ["A\n├── b\n└── c\n", "A\n└── b\n└── d\n", ["guides redrawn", "c → d"]],
  [
    "one\n1 | f(\n2 | gone\nnote two\n7 | x)\nnote three\n9 | y)\n",
    "one\n1 | f(\n2 | gone\nnote two\nnote three\n9 | y)\nend\n",
    ["removed 7 | x)", "added end"],
  ],
  [
    "def f(a) {\n  x;\n}\n",
    "def f<T>(a) {\n  @k x;\n}\n",
    ["added <T> after f", "added @k before x"],
  ],
  ["def f<T>(a)", "def f(a)", ["removed <T> after f"]],
  ['x: "a\\nb"', 'x: "a\\nb\\nc d"', ["added \\nc d after \\nb"]],
  ['"a\\nold"', '"a\\nnew"', ["old → new"]],
  ['"a\\x41"', '"a\\x42"', ["\\x41 → \\x42"]],
  ["\x1b[31mno", "\x1b[32mno", ["\x1b[31m → \x1b[32m"]],
  ["C:\\new", "C:\\top", ["new → top"]],
  ["a\n    b\n        c\n", "a\n  b\n    c\n", ["indentation ÷2"]],
  [`${"^".repeat(40)} x`, `${"^".repeat(42)} x`, ["added ^^ in a long run"]],
  [`${"ab".repeat(20)}k`, "ab".repeat(20), ["removed k in a long word"]],
  ["<7>", "<9>", ["number +2 between < and >"]],
  ["b \f", "b ␌", ["\f → <U+240C> after b"]],
  ["x\n|\n\n|\ny\n", "x\n\n|\ny\n", ["removed |"]],
  ["x\n\n|\ny\n", "x\n|\n\n|\ny\n", ["added |"]],
  ["end\n\nend\n", "\nend\n", ["removed end"]],
  ["x\n|\ny\n", "x\n\n|\ny\n", ["empty line added"]],
  ["nop\n", "nop\n.p2align 4\n", ["added .p2align 4"]],
  ["f(a);\n", "f(a)\n", ["removed ; after a)"]],
  ["[a, b]", "[a, b,]", ["added , after b"]],
  ["function(a+b)", "function (a+ b)", ["added a space after function", "added a space after +"]],
  ['x: "a+b"', 'x: "a+ b"', ["added a space in a string after +"]],
])("%j to %j", (before, after, expected) => {
  expect(titles(before, after)).toEqual(expected);
});

const text = fc
  .array(
    fc.constantFrom(
      "a",
      "b",
      "k: ",
      "1",
      "22",
      ".L1",
      " ",
      "  ",
      "\n",
      "\n  ",
      ",",
      "(",
      ")",
      "{",
      "}",
      "[",
      "]",
      '"',
      "'",
      "^",
      "é",
      "🐢",
    ),
    { maxLength: 24 },
  )
  .map((parts) => parts.join(""));
const edited = fc
  .tuple(text, text, text, text, text)
  .map(([a, b, c, d, e]) => [a + b + d, a + c + d + e]);

test("edits are in order, leave no word out, and their rows hold both texts", {
  tags: "law",
}, () => {
  fc.assert(
    fc.property(edited, ([before, after]) => {
      const edits = editsBetween(before, after);
      expect(edits.length > 0).toBe(before !== after);
      let [from, to] = [0, 0];
      const kept = ["", ""];
      for (const edit of [
        ...edits.filter(({ isInMoved }) => !isInMoved),
        { from: before.length, fromEnd: before.length, to: after.length, toEnd: after.length },
      ]) {
        expect([
          from <= edit.from,
          edit.from <= edit.fromEnd,
          to <= edit.to,
          edit.to <= edit.toEnd,
        ]).not.toContain(false);
        kept[0] += before.slice(from, edit.from);
        kept[1] += after.slice(to, edit.to);
        [from, to] = [edit.fromEnd, edit.toEnd];
      }
      // Only space and commas may come and go with an edit.
      expect(kept[0].replace(/[\s,]/g, "")).toBe(kept[1].replace(/[\s,]/g, ""));

      const rows = blocksOf(before, after, edits).flatMap((block) => block.rows);
      expect(
        ["old", "fresh"].map((side) => rows.flatMap((row) => row[side]?.text ?? []).join("\n")),
      ).toEqual([before, after].map((each) => each.replace(/\n$/, "")));
    }),
    { numRuns: rounds(1000) },
  );
});

test("long and deep texts are no trouble", { tags: "huge" }, () => {
  const lines = (word) =>
    Array.from({ length: 20_000 }, (_, n) => `${n % 7 === 0 ? word : ""}op${n % 50} x`).join("\n");
  expect(titles(lines(""), lines("nop\n"))).toEqual(["added nop"]);
  const nested = (word) => `${"[".repeat(20_000)}${word}${"]".repeat(20_000)}`;
  expect(titles(nested("a"), nested("b"))).toEqual(["a → b"]);
});
