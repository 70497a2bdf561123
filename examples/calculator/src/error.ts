/** A mistake in the input, as opposed to a bug in the calculator. */
export class CalcError extends Error {}
