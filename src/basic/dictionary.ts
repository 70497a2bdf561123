export interface DictionaryEntry {
  readonly index: number;
  /** The text as it was spelt when first added. Later uses may differ in letter case. */
  readonly text: string;
  readonly uses: number;
}

/**
 * Assigns an index to each distinct text, and counts its uses. When the last use is released, the
 * index is freed for another text.
 */
export class Dictionary {
  private readonly slots: ({ text: string; uses: number } | undefined)[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly freed: number[] = [];

  constructor(private readonly caseSensitive: boolean) {}

  add(text: string): number {
    const key = this.keyOf(text);
    const index = this.indexes.get(key) ?? this.freed.pop() ?? this.slots.length;
    const slot = this.slots[index] ?? { text, uses: 0 };
    slot.uses++;
    this.slots[index] = slot;
    this.indexes.set(key, index);
    return index;
  }

  release(index: number): void {
    const slot = this.slotAt(index);
    if (--slot.uses > 0) return;
    this.slots[index] = undefined;
    this.indexes.delete(this.keyOf(slot.text));
    this.freed.push(index);
  }

  indexOf(text: string): number | undefined {
    return this.indexes.get(this.keyOf(text));
  }

  textAt(index: number): string {
    return this.slotAt(index).text;
  }

  entries(): DictionaryEntry[] {
    return this.slots.flatMap((slot, index) => (slot ? [{ index, ...slot }] : []));
  }

  /** Returns the freed indexes, in the order in which they will be reused. */
  freeIndexes(): number[] {
    return this.freed.toReversed();
  }

  private keyOf(text: string): string {
    return this.caseSensitive ? text : text.toUpperCase();
  }

  private slotAt(index: number): { text: string; uses: number } {
    const slot = this.slots[index];
    if (!slot) throw new Error(`dictionary entry ${index} is not in use`);
    return slot;
  }
}
