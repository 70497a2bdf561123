function open() {
  let n = 0;
  return { run: (input) => (input === "inc" ? `${++n}` : `n = ${n}`), close: () => `ends at ${n}` };
}
const lower = (input) => ({ echo: input.toLowerCase(), text: `${input.length}` });

export default { stages: { count: { open }, lower: { run: lower } } };
