/** HTML and XML from templates, in which every string is text. */

import { visibleLines } from "./visible.ts";

export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | false | undefined | Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

export function markup(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(template.map((literal, index) => literal + sourceOf(contents[index])).join(""));
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join("");
  if (content === false || content === undefined) return "";
  return visibleLines(String(content)).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}
