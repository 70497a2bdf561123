const { log, log10, exp, sqrt, sin, cos, tan, sinh, cosh, tanh, asin, acos, atan } = Math;
const cotan = (x: number): number => 1 / tan(x);

export const FUNCTIONS: ReadonlyMap<string, (x: number) => number> = new Map(
  Object.entries({
    log,
    log10,
    exp,
    sqrt,
    sin,
    cos,
    tan,
    cotan,
    sinh,
    cosh,
    tanh,
    asin,
    acos,
    atan,
  }),
);
