/** Disjoint sets, in which everything starts alone. */
export class Partition<T> {
  readonly #parents = new Map<T, T>();

  /** The member that stands for the set. */
  readonly rootOf = (member: T): T => {
    let root = member;
    for (let parent; (parent = this.#parents.get(root)) !== undefined;) root = parent;
    for (let step = member, parent; (parent = this.#parents.get(step)) !== undefined; step = parent)
      this.#parents.set(step, root);
    return root;
  };

  unite(a: T, b: T): void {
    const [first, second] = [this.rootOf(a), this.rootOf(b)];
    if (first !== second) this.#parents.set(first, second);
  }
}
