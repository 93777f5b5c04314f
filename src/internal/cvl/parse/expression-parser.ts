import { fail } from "../problems.ts";
import { between } from "../source.ts";
import type { Expression, ExpressionOf, Name, NamedParameter } from "../syntax.ts";
import { readString } from "./literals.ts";
import { BINARY_LEVELS, BinaryOperator, Identifier, PrefixOperator, StringLiteral, T } from "./tokens.ts";
import { TypeParser } from "./type-parser.ts";

type Operator = ExpressionOf<"binary">["operator"];

const PRECEDENCE = new Map<Operator, number>(
  BINARY_LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)),
);
const RIGHT_ASSOCIATIVE: Operator[] = ["<=>", "=>", "^"];

/** The second layer of the grammar. Chains are parsed by loops, so that only brackets use the stack. */
export abstract class ExpressionParser extends TypeParser {
  protected expression: () => Expression = this.RULE("expression", () =>
    this.nested(() => {
      const branches: [condition: Expression, then: Expression][] = [];
      let last = this.SUBRULE(this.binary);
      this.MANY(() => {
        this.CONSUME(T["?"]);
        branches.push([last, this.SUBRULE(this.expression)]);
        this.CONSUME(T[":"]);
        last = this.SUBRULE1(this.binary);
      });
      return this.ACTION(() =>
        branches.reduceRight<Expression>((otherwise, [condition, then]) => {
          return { kind: "conditional", condition, then, otherwise, at: between(condition.at, otherwise.at) };
        }, last),
      );
    }),
  );

  protected expressions = this.RULE("expressions", (): Expression[] => {
    const expressions: Expression[] = [];
    this.MANY_SEP({ SEP: T[","], DEF: () => expressions.push(this.SUBRULE(this.expression)) });
    return expressions;
  });

  private binary = this.RULE("binary", (): Expression => {
    const waiting: { left: Expression; operator: Operator }[] = [];
    let right = this.SUBRULE(this.operand);
    const reduceBefore = (next?: Operator) => {
      for (let top = waiting.at(-1); top !== undefined && bindsFirst(top.operator, next); top = waiting.at(-1)) {
        right = { kind: "binary", ...top, right, at: between(top.left.at, right.at) };
        waiting.pop();
      }
    };
    this.MANY(() => {
      const operator = this.CONSUME(BinaryOperator).image as Operator;
      this.ACTION(() => {
        reduceBefore(operator);
        waiting.push({ left: right, operator });
      });
      right = this.SUBRULE1(this.operand);
    });
    this.ACTION(() => reduceBefore());
    return right;
  });

  private operand: () => Expression = this.RULE("operand", () =>
    this.OR({
      DEF: [
        { ALT: () => this.SUBRULE(this.unary) },
        { GATE: () => this.seesDeclaration(2), ALT: () => this.SUBRULE(this.quantifier) },
        { GATE: () => this.seesDeclaration(2), ALT: () => this.SUBRULE(this.sum) },
        { ALT: () => this.SUBRULE(this.postfix) },
      ],
      ERR_MSG: "an expression",
    }),
  );

  private unary = this.RULE("unary", (): Expression => {
    const first = this.CONSUME(PrefixOperator);
    const operand = this.nested(() => this.SUBRULE(this.operand));
    return { kind: "unary", operator: first.image as "!" | "-" | "~", operand, at: this.since(first) };
  });

  private quantifier = this.RULE("quantifier", (): Expression => {
    const first = this.OR([{ ALT: () => this.CONSUME(T.forall) }, { ALT: () => this.CONSUME(T.exists) }]);
    const variables = this.SUBRULE(this.boundVariables);
    const body = this.SUBRULE(this.expression);
    const quantifier = first.image === "forall" ? "forall" : "exists";
    return { kind: "quantifier", quantifier, variables, body, at: this.since(first) };
  });

  private sum = this.RULE("sum", (): Expression => {
    const first = this.OR([{ ALT: () => this.CONSUME(T.sum) }, { ALT: () => this.CONSUME(T.usum) }]);
    const variables = this.SUBRULE(this.boundVariables);
    const body = this.SUBRULE(this.postfix);
    return { kind: "sum", unsigned: first.image === "usum", variables, body, at: this.since(first) };
  });

  private boundVariables = this.RULE("boundVariables", (): NamedParameter[] => {
    const variables: NamedParameter[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: T[","], DEF: () => variables.push(this.SUBRULE(this.namedParameter)) });
    this.CONSUME(T["."]);
    return variables;
  });

  protected postfix = this.RULE("postfix", (): Expression => {
    const first = this.LA(1);
    let object = this.SUBRULE(this.primary);
    this.MANY(() => {
      object = this.OR([
        {
          ALT: (): Expression => {
            this.CONSUME(T["."]);
            return this.SUBRULE(this.reference, { ARGS: [object] });
          },
        },
        {
          ALT: (): Expression => {
            this.CONSUME(T["["]);
            const index = this.SUBRULE(this.expression);
            this.CONSUME(T["]"]);
            return { kind: "index", object, index, at: this.since(first) };
          },
        },
      ]);
    });
    return object;
  });

  private primary = this.RULE("primary", (): Expression => {
    const first = this.LA(1);
    return this.OR({
      DEF: [
        { ALT: () => this.SUBRULE(this.reference, { ARGS: [undefined] }) },
        { ALT: (): Expression => ({ kind: "number", value: this.SUBRULE(this.number), at: this.since(first) }) },
        { ALT: () => this.SUBRULE(this.string) },
        { ALT: (): Expression => ({ kind: "bool", value: this.SUBRULE(this.boolean), at: this.since(first) }) },
        { ALT: (): Expression => ({ kind: "group", elements: this.SUBRULE(this.arguments), at: this.since(first) }) },
        {
          ALT: (): Expression => {
            this.CONSUME(T["["]);
            const elements = this.SUBRULE(this.expressions);
            this.CONSUME(T["]"]);
            return { kind: "array", elements, at: this.since(first) };
          },
        },
        {
          ALT: (): Expression => {
            this.CONSUME(T["sig:"]);
            return { kind: "signature", pattern: this.SUBRULE(this.methodPattern), at: this.since(first) };
          },
        },
      ],
      ERR_MSG: "an expression",
    });
  });

  protected boolean = this.RULE("boolean", (): boolean => {
    const token = this.OR({
      DEF: [{ ALT: () => this.CONSUME(T.true) }, { ALT: () => this.CONSUME(T.false) }],
      ERR_MSG: "`true` or `false`",
    });
    return token.image === "true";
  });

  protected string = this.RULE("string", (): Expression => {
    const token = this.CONSUME(StringLiteral);
    return { kind: "string", value: readString(token.image), at: this.since(token) };
  });

  private arguments = this.RULE("arguments", (): Expression[] => {
    this.CONSUME(T["("]);
    const elements = this.SUBRULE(this.expressions);
    this.CONSUME(T[")"]);
    return elements;
  });

  /** A name or a call, which is a member or a method if it follows an object and a dot. */
  private reference = this.RULE("reference", (object?: Expression): Expression => {
    const first = this.LA(1);
    const name = this.SUBRULE(this.identifier);
    const tag = this.OPTION(() => {
      this.CONSUME(T["@"]);
      return this.SUBRULE1(this.identifier);
    });
    let storage: Name | undefined;
    const args = this.OPTION1(() => {
      const elements = this.SUBRULE(this.arguments);
      storage = this.OPTION2({
        GATE: () => this.sees(2, Identifier),
        DEF: () => {
          this.CONSUME(T.at);
          return this.SUBRULE2(this.identifier);
        },
      });
      return elements;
    });
    return this.ACTION((): Expression => {
      const at = object === undefined ? this.since(first) : between(object.at, this.since(first));
      if (args !== undefined) return { kind: "call", receiver: object, name, tag, arguments: args, storage, at };
      if (object === undefined) return { kind: "name", name, tag, at };
      if (tag !== undefined) fail(tag.at, `\`@${tag.text}\` cannot follow a field.`);
      return { kind: "member", object, name, at };
    });
  });
}

/** Whether an operator takes the operand that stands between it and the next one. */
function bindsFirst(operator: Operator, next: Operator | undefined): boolean {
  if (next === undefined) return true;
  const difference = (PRECEDENCE.get(operator) ?? 0) - (PRECEDENCE.get(next) ?? 0);
  return difference > 0 || (difference === 0 && !RIGHT_ASSOCIATIVE.includes(operator));
}
