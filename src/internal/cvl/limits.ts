/** Bounds on what a spec may ask for, far above real use. Past one, the spec is refused at once. */
export const LIMITS = {
  /** Bytes in a spec and all that it imports. */
  specBytes: 1_000_000,
  /** Files in a spec and all that it imports. */
  files: 500,
  /** Declarations in them, where each entry of a `methods` or `links` block is one. */
  declarations: 5000,
  /** Brackets, blocks, prefix operators and quantified variables inside one another, and steps in a hook's path. */
  nesting: 100,
  /** Levels of an expression or statement, where each `&&` or `else if` of a chain is one, with calls expanded. */
  depth: 500,
  /** Expressions and statements in one declaration, with every call of a definition or function expanded. */
  expandedSize: 200_000,
  /** The same for all declarations together. */
  totalExpandedSize: 5_000_000,
  /** Method variables in a rule, each of which multiplies its checks by the number of methods. */
  methodVariables: 4,
  /** Bits in a number, whether it is written out or computed from constants. */
  numberBits: 4096,
  /** Characters in a name or a string literal. */
  literalLength: 10_000,
  /** Elements of a fixed-size array type, nested ones multiplied. */
  arrayLength: 10_000,
  /** Errors reported for one spec. */
  errors: 50,
} as const;
