import { EOF, tokenLabel, type IParserErrorMessageProvider, type IRecognitionException, type IToken } from "chevrotain";
import { cvl1Advice } from "../cvl1.ts";
import { LIMITS } from "../limits.ts";
import { fail, SpecError, type Problems } from "../problems.ts";
import { locate, type Range, type Source } from "../source.ts";
import type { Declaration } from "../syntax.ts";
import { rangeOf, tokenize } from "./lexer.ts";
import { SpecParser } from "./spec-parser.ts";

const STARTS_DECLARATION =
  /^(rule|invariant|weak|strong|ghost|persistent|hook|function|definition|override|methods|links|use|using|sort|import)$/;

/** Each message is only what was expected; `explain` says the rest. */
const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNotAllInputParsedMessage: () => "a declaration",
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription || "something else",
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription || "something else",
};

let parser: SpecParser | undefined;

/** After a syntax error it goes on with the next declaration, so the result is whole only if there was none. */
export function parseSource(source: Source, problems: Problems): Declaration[] {
  parser ??= new SpecParser({ skipValidations: true, errorMessageProvider: expectations });
  const declarations: Declaration[] = [];
  let tokens = tokenize(source, problems) ?? [];
  while (tokens.length > 0) {
    const error = firstError(parser, source, tokens, declarations);
    if (error === undefined) break;
    problems.error(error.location, error.message);
    const next = tokens.findIndex((token, index) => index > 0 && resumesAt(source, token, error));
    tokens = next < 0 ? [] : tokens.slice(next);
  }
  return declarations.filter((declaration) => problems.attempt(() => checkDepth(declaration, 0)));
}

function firstError(
  parser: SpecParser,
  source: Source,
  tokens: IToken[],
  parsed: Declaration[],
): SpecError | undefined {
  try {
    parser.parse(source, tokens, parsed);
  } catch (error) {
    if (error instanceof SpecError) return error;
    throw error;
  }
  const [error] = parser.errors;
  return error === undefined ? undefined : explain(source, tokens, error);
}

/** Whether the token starts a line after the error, and a declaration. Braces are no guide after an error. */
function resumesAt(source: Source, token: IToken, error: SpecError): boolean {
  if (source.text[token.startOffset - 1] !== "\n" || !STARTS_DECLARATION.test(token.image)) return false;
  return locate(rangeOf(source, token)).line > error.location.line;
}

function explain(source: Source, tokens: IToken[], { token, message: expected }: IRecognitionException): SpecError {
  const index = token.tokenType === EOF ? tokens.length : tokens.indexOf(token);
  for (const nearby of tokens.slice(Math.max(0, index - 2), index + 1)) {
    const advice = cvl1Advice(nearby.image);
    const isUsedAsKeyword = nearby === token || /^\w/.test(tokens[tokens.indexOf(nearby) + 1]?.image ?? "");
    if (advice !== undefined && isUsedAsKeyword) return new SpecError(rangeOf(source, nearby), advice);
  }
  const previous = tokens[index - 1];
  const found = token.tokenType === EOF ? "the end of the file" : `\`${token.image.slice(0, 40)}\``;
  if (expected === "`;`" && previous !== undefined) {
    return new SpecError(rangeOf(source, previous), `Expected \`;\` after this, but found ${found}.`);
  }
  return new SpecError(rangeOf(source, token), `Expected ${expected} but found ${found}.`);
}

/** Chains parse without recursion, but every later pass recurses on them. */
function checkDepth(node: object, depth: number): true {
  if (depth > LIMITS.depth && "at" in node) {
    fail(node.at as Range, `This is chained or nested deeper than the limit of ${LIMITS.depth} levels.`);
  }
  for (const [key, child] of Object.entries(node) as [string, unknown][]) {
    if (key === "at" || typeof child !== "object" || child === null || child instanceof Uint8Array) continue;
    checkDepth(child, "kind" in child ? depth + 1 : depth);
  }
  return true;
}
