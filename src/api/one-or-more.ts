export type OneOrMore<T> = T | readonly T[];

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

export function listOf<T>(value: OneOrMore<T> | undefined): readonly T[] {
  return isList(value) ? (value as readonly T[]) : value === undefined ? [] : [value as T];
}
