/**
 * Returns the 32-bit FNV-1a hash of the text. This is good enough for generated names and quick
 * comparisons, and avoids the time it takes to load `node:crypto`.
 */
export function hashOf(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
