import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { decodeText } from "../../src/internal/text/decode.ts";

const TEXT = "// café – “5 €”\nrule r() { assert true; }\n";
const utf16le = (text: string) => Buffer.from(text, "utf16le");

describe("decodeText", () => {
  const saved = {
    "UTF-8": Buffer.from(TEXT),
    "UTF-8 with a byte-order mark": Buffer.from(`\uFEFF${TEXT}`),
    "UTF-8 with two byte-order marks": Buffer.from(`\uFEFF\uFEFF${TEXT}`),
    "UTF-16LE": utf16le(TEXT),
    "UTF-16LE with a byte-order mark": utf16le(`\uFEFF${TEXT}`),
    "UTF-16BE": utf16le(TEXT).swap16(),
    "UTF-16BE with a byte-order mark": utf16le(`\uFEFF${TEXT}`).swap16(),
    "Windows-1252": Buffer.from("// caf\xe9 \x96 \x935 \x80\x94\nrule r() { assert true; }\n", "latin1"),
    CRLF: Buffer.from(TEXT.replaceAll("\n", "\r\n")),
    CR: Buffer.from(TEXT.replaceAll("\n", "\r")),
  };
  for (const [form, bytes] of Object.entries(saved)) {
    it(`reads ${form}`, () => assert.equal(decodeText(bytes), TEXT));
  }

  it("reads an empty file", () => assert.equal(decodeText(new Uint8Array()), ""));

  it("does not take one stray zero byte for UTF-16", () => {
    assert.equal(decodeText(Buffer.from(`${TEXT}\0`)), `${TEXT}\0`);
  });
});
