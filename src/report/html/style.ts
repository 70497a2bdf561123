// The style sheet of the HTML report.

export const STYLE = `
:root {
  color-scheme: light dark;
  --text: light-dark(#1d2129, #dfe3ea);
  --faint: light-dark(#5d6675, #98a2b3);
  --page: light-dark(#f5f6f8, #12151b);
  --card: light-dark(#ffffff, #1a1f28);
  --line: light-dark(#d9dde4, #323a48);
  --link: light-dark(#1a56c4, #86b3ff);
  --was: light-dark(#fdeeee, #382226);
  --was-mark: light-dark(#f7b1b1, #8c3238);
  --is: light-dark(#eaf8ee, #1b3226);
  --is-mark: light-dark(#9fe3b3, #24693c);
  --mono: 12.5px/1.5 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
* { box-sizing: border-box; }
html { background: var(--page); scrollbar-color: var(--faint) var(--page); scroll-padding-top: 68px; }
body { margin: 0; display: grid; grid-template-columns: 340px minmax(0, 1fr); color: var(--text); background: var(--page); font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
header { grid-column: 1 / -1; position: sticky; top: 0; z-index: 1; display: flex; gap: 12px; align-items: center; min-height: 54px; padding: 8px 16px; background: var(--card); border-bottom: 1px solid var(--line); }
h1 { flex: 1; margin: 0; font-size: 16px; }
.red { color: light-dark(#b3261e, #ff9b93); }
.green { color: light-dark(#17753a, #7ddc9d); }
.yellow { color: light-dark(#8a5a00, #f0c674); }
mark { color: #1d2129; background: #ffe066; }
button, #search { font: inherit; color: inherit; background: var(--page); border: 1px solid var(--line); border-radius: 6px; padding: 5px 10px; }
button { cursor: pointer; }
:focus-visible, article:focus { outline: 2px solid var(--link); outline-offset: 1px; }
nav { position: sticky; top: 54px; align-self: start; display: flex; flex-direction: column; gap: 12px; max-height: calc(100vh - 54px); padding: 16px 0 16px 16px; }
#topics { overflow-y: auto; }
label { display: grid; grid-template-columns: auto 1fr max-content; gap: 0 8px; align-items: baseline; padding: 6px 8px; border-radius: 6px; cursor: pointer; }
label:hover, label:has(:checked) { background: var(--card); }
label span { font: var(--mono); max-height: 6em; overflow: hidden; }
label small { grid-column: 2 / -1; }
small, .keys, #count, #accepted, caption, .row pre, .gap, .fold { color: var(--faint); }
p { margin: 0; }
code, .command { max-height: 7em; overflow: auto; font: var(--mono); white-space: pre-wrap; user-select: all; }
#accept { display: block; margin-top: 4px; padding: 8px; background: var(--card); border: 1px solid var(--link); border-radius: 6px; }
.keys { font-size: 12px; line-height: 1.9; }
kbd { padding: 0 5px; border: 1px solid var(--line); border-radius: 4px; background: var(--card); }
main { padding: 16px; }
#overview { margin-bottom: 10px; font: var(--mono); }
#overview .fold { margin: 2px 6px 2px 0; }
.row { display: flex; flex-wrap: wrap; gap: 0 12px; }
.row b { min-width: 7ch; }
.row small { min-width: 25ch; font: inherit; }
.row:not(.step) + .step, .fold + .step { margin-top: 6px; }
.row pre { flex: 1 1 28ch; padding: 0; border: 0; }
article { margin: 10px 0 14px; background: var(--card); border: 1px solid var(--line); border-radius: 8px; overflow: hidden; }
h2 { display: flex; flex-wrap: wrap; gap: 4px 10px; align-items: baseline; margin: 0; padding: 8px 12px; font: var(--mono); }
h2 b { color: var(--link); }
.tag { padding: 0 7px; border: 1px solid var(--line); border-radius: 10px; }
pre { position: relative; margin: 0; padding: 6px 12px; max-height: 24em; overflow: auto; font: var(--mono); white-space: pre-wrap; border-top: 1px solid var(--line); }
.input { max-height: 7em; }
.command::before { content: "$ "; color: var(--faint); }
.label { font-weight: bold; }
.remarks, .rest .label { background: var(--was); }
table { position: relative; display: grid; grid-template-columns: 100%; overflow-x: auto; font: var(--mono); }
caption, tbody { display: block; }
caption { padding: 4px 12px; text-align: left; border-top: 1px solid var(--line); }
.lazy { content-visibility: auto; contain-intrinsic-height: auto 300em; }
tr { display: grid; grid-template-columns: repeat(2, var(--number, 5.2em) minmax(0, 1fr)); }
td { padding: 0 8px; min-height: 1.5em; white-space: pre-wrap; }
td.number { padding-left: 0; color: var(--faint); text-align: right; white-space: pre; user-select: none; }
.unnumbered { --number: 8px; }
.unnumbered .number { visibility: hidden; }
.stacked tr { grid-template-columns: var(--number, 4.4em) minmax(0, 1fr); }
.stacked .number + td { padding-left: 3ch; text-indent: -2ch; }
.stacked .number + td::before { content: "  "; }
.stacked .number + .was::before { content: "− "; }
.stacked .number + .is::before { content: "+ "; }
pre.aligned, .aligned td { white-space: pre; }
table.aligned { grid-template-columns: minmax(max-content, 1fr); }
.was { background: var(--was); }
.is { background: var(--is); }
del, ins { text-decoration: none; border-radius: 2px; }
del { background: var(--was-mark); }
ins { background: var(--is-mark); }
.other { background: none; text-decoration: underline dotted; }
.gap { grid-column: 1 / -1; text-align: center; }
main .fold { padding: 0 6px; text-indent: 0; }
article > .fold, table > .fold { width: 100%; border: 0; border-radius: 0; }
@media (max-width: 860px) { html { scroll-padding-top: 8px; } body { display: block; } header { flex-wrap: wrap; position: static; } h1 { flex-basis: 100%; } #search { flex: 1; min-width: 0; } nav { position: static; padding: 16px 16px 0; } #topics { max-height: 40vh; } .keys { display: none; } }
`;
