const BLOCK_SIZE = 128;

/**
 * A list that is stored in small blocks, so that inserting or removing an item near the start of a
 * long list does not move all the later items.
 */
export class BlockList<T> {
  private readonly blocks: T[][] = [[]];
  private count = 0;

  get length(): number {
    return this.count;
  }

  at(index: number): T {
    const { block, offset } = this.locate(index, this.count - 1);
    return block[offset] as T;
  }

  set(index: number, value: T): void {
    const { block, offset } = this.locate(index, this.count - 1);
    block[offset] = value;
  }

  insert(index: number, value: T): void {
    const { block, offset } = this.locate(index, this.count);
    block.splice(offset, 0, value);
    this.count++;
    if (block.length >= 2 * BLOCK_SIZE) {
      this.blocks.splice(this.blocks.indexOf(block) + 1, 0, block.splice(BLOCK_SIZE));
    }
  }

  remove(index: number): void {
    const { block, offset } = this.locate(index, this.count - 1);
    block.splice(offset, 1);
    this.count--;
    if (block.length === 0 && this.count > 0) this.blocks.splice(this.blocks.indexOf(block), 1);
  }

  toArray(): T[] {
    return this.blocks.flat();
  }

  private locate(index: number, highest: number): { block: T[]; offset: number } {
    if (Number.isInteger(index) && index >= 0 && index <= highest) {
      const last = this.blocks.at(-1) ?? [];
      if (index >= this.count - last.length)
        return { block: last, offset: index - this.count + last.length };
      let offset = index;
      for (const block of this.blocks) {
        if (offset < block.length) return { block, offset };
        offset -= block.length;
      }
    }
    throw new RangeError(`index ${index} is out of range: there are ${this.count} lines`);
  }
}
