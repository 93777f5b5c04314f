import { fail } from "../problems.ts";
import { between, type Range } from "../source.ts";
import type { Expression, Statement, Target } from "../syntax.ts";
import { ExpressionParser } from "./expression-parser.ts";
import { Identifier, T, type Spelling } from "./tokens.ts";

const TOP_LEVEL: Spelling[] = ["ghost", "persistent", "hook", "rule", "invariant", "definition", "function", "sort"];

/** The third layer of the grammar. */
export abstract class StatementParser extends ExpressionParser {
  protected block: () => Statement[] = this.RULE("block", () => {
    const statements: Statement[] = [];
    this.CONSUME(T["{"]);
    this.MANY(() => statements.push(this.SUBRULE(this.statement)));
    this.CONSUME(T["}"]);
    return statements;
  });

  private statement: () => Statement = this.RULE("statement", () =>
    this.nested(() => {
      const first = this.LA(1);
      this.ACTION(() => {
        if (!this.sees(1, ...TOP_LEVEL) || !this.sees(2, Identifier)) return;
        const message = `\`${first.image}\` can appear only at the top level. Move it, or close the block before it.`;
        fail(this.nameOf(first).at, message);
      });
      const isKeyword = () => !this.sees(2, "=", ".", "[", ",", "@");
      return this.OR({
        DEF: [
          { ALT: (): Statement => ({ kind: "block", statements: this.SUBRULE(this.block), at: this.since(first) }) },
          {
            ALT: (): Statement => ({ kind: "block", statements: [], at: this.since(this.CONSUME(T[";"])) }),
          },
          { ALT: () => this.SUBRULE(this.ifChain) },
          { ALT: () => this.SUBRULE(this.returnStatement) },
          { GATE: isKeyword, ALT: () => this.SUBRULE(this.claim) },
          { GATE: isKeyword, ALT: () => this.SUBRULE(this.requireInvariant) },
          { GATE: isKeyword, ALT: () => this.SUBRULE(this.revert) },
          { GATE: isKeyword, ALT: () => this.SUBRULE(this.havoc) },
          { GATE: isKeyword, ALT: () => this.SUBRULE(this.resetStorage) },
          { ALT: () => this.SUBRULE(this.simple) },
        ],
        ERR_MSG: "a statement",
      });
    }),
  );

  private ifChain = this.RULE("ifChain", (): Statement => {
    const head = this.SUBRULE(this.branch);
    const rest: (typeof head)[] = [];
    this.MANY({
      GATE: () => this.sees(2, "if"),
      DEF: () => {
        this.CONSUME(T.else);
        rest.push(this.SUBRULE1(this.branch));
      },
    });
    const last = this.OPTION(() => {
      this.CONSUME1(T.else);
      return this.SUBRULE(this.statement);
    });
    const join = (otherwise: Statement | undefined, branch: typeof head): Statement => {
      return { kind: "if", ...branch, otherwise };
    };
    return this.ACTION(() => join(rest.reduceRight(join, last), head));
  });

  private branch = this.RULE("branch", (): { condition: Expression; then: Statement; at: Range } => {
    const first = this.CONSUME(T.if);
    const condition = this.SUBRULE(this.expression);
    const at = this.since(first);
    this.ACTION(() => {
      if (this.sees(1, ";")) fail(at, "The `;` after this condition ends the `if`. Remove it.");
    });
    return { condition, then: this.SUBRULE(this.statement), at };
  });

  private returnStatement = this.RULE("returnStatement", (): Statement => {
    const first = this.CONSUME(T.return);
    const values = this.SUBRULE(this.expressions);
    return { kind: "return", values, at: this.SUBRULE(this.end, { ARGS: [this.since(first)] }) };
  });

  private claim = this.RULE("claim", (): Statement => {
    const first = this.OR([
      { ALT: () => this.CONSUME(T.require) },
      { ALT: () => this.CONSUME(T.assert) },
      { ALT: () => this.CONSUME(T.satisfy) },
    ]);
    const condition = this.SUBRULE(this.expression);
    const message = this.OPTION(() => {
      this.CONSUME(T[","]);
      return this.SUBRULE(this.string);
    });
    const at = this.SUBRULE(this.end, { ARGS: [this.since(first)] });
    return this.ACTION(() => {
      const kind = first.image as "require" | "assert" | "satisfy";
      const [inner, text, ...more] = condition.kind === "group" && message === undefined ? condition.elements : [];
      if (inner !== undefined && more.length === 0) return { kind, condition: inner, message: text, at };
      return { kind, condition, message, at };
    });
  });

  private requireInvariant = this.RULE("requireInvariant", (): Statement => {
    const first = this.CONSUME(T.requireInvariant);
    const invariant = this.SUBRULE(this.postfix);
    return { kind: "requireInvariant", invariant, at: this.SUBRULE(this.end, { ARGS: [this.since(first)] }) };
  });

  private revert = this.RULE("revert", (): Statement => {
    const first = this.CONSUME(T.revert);
    const message = this.OPTION(() => {
      this.CONSUME(T["("]);
      const text = this.OPTION1(() => this.SUBRULE(this.string));
      this.CONSUME(T[")"]);
      return text;
    });
    return { kind: "revert", message, at: this.SUBRULE(this.end, { ARGS: [this.since(first)] }) };
  });

  private havoc = this.RULE("havoc", (): Statement => {
    const first = this.CONSUME(T.havoc);
    const targets: Expression[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T[","], DEF: () => targets.push(this.SUBRULE(this.postfix)), ERR_MSG: "a name" });
    const assuming = this.OPTION(() => {
      this.CONSUME(T.assuming);
      return this.SUBRULE(this.expression);
    });
    return { kind: "havoc", targets, assuming, at: this.SUBRULE(this.end, { ARGS: [this.since(first)] }) };
  });

  private resetStorage = this.RULE("resetStorage", (): Statement => {
    const first = this.CONSUME(T.reset_storage);
    const contract = this.SUBRULE(this.expression);
    return { kind: "resetStorage", contract, at: this.SUBRULE(this.end, { ARGS: [this.since(first)] }) };
  });

  private simple = this.RULE("simple", (): Statement => {
    const first = this.LA(1);
    const targets = this.OR([
      {
        IGNORE_AMBIGUITIES: true,
        ALT: () => {
          this.CONSUME(T["("]);
          const inner = this.SUBRULE(this.targets);
          this.CONSUME(T[")"]);
          return inner;
        },
      },
      { ALT: () => this.SUBRULE1(this.targets) },
    ]);
    const value = this.OPTION(() => {
      this.CONSUME(T["="]);
      return this.SUBRULE(this.expression);
    });
    return { kind: "simple", targets, value, at: this.SUBRULE(this.end, { ARGS: [this.since(first)] }) };
  });

  private targets = this.RULE("targets", (): Target[] => {
    const targets: Target[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: T[","],
      DEF: () => targets.push(this.SUBRULE(this.target)),
      ERR_MSG: "a variable",
    });
    return targets;
  });

  private target = this.RULE("target", (): Target =>
    this.OR({
      DEF: [
        {
          GATE: () => this.seesDeclaration(1),
          ALT: (): Target => {
            const { type, name } = this.SUBRULE(this.namedParameter);
            return this.ACTION(() => ({ kind: "declaration", type, name, at: between(type.at, name.at) }));
          },
        },
        { ALT: (): Target => this.SUBRULE(this.postfix) },
      ],
      ERR_MSG: "a variable",
    }),
  );

  /** Consumes the semicolon, which the statement's range leaves out. */
  private end = this.RULE("end", (at: Range): Range => {
    this.CONSUME(T[";"]);
    return at;
  });
}
