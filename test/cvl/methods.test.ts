import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { accept, refuse, scene, twins, warnings } from "./support.ts";

const block = (entries: string) =>
  `using Token as coin; ghost model(uint) returns uint; function note(env e, address a) {} methods { ${entries} }`;
const names = (methods) => methods.map(({ contract, method }) => `${contract}.${method.name}`);

describe("entries", () => {
  twins(
    [
      [
        "function total() external returns uint envfree;",
        "function totl() external returns uint envfree;",
        /Did you mean total/,
      ],
      ["function gone() external envfree optional;", "function gone() external envfree;", /`optional`/],
      [
        "function total() external returns (uint256);",
        "function total() external returns (bool);",
        /returns \(uint256\), not \(bool\)/,
      ],
      [
        "function place(uint, Shop.Order calldata order) external;",
        "function place(mathint, Shop.Order) external;",
        /not a Solidity type/,
      ],
      ["function quote(Shop.Price) external returns (Price);", "function Shoop.total() external;", /Did you mean Shop/],
      ["function fee(uint) internal => NONDET;", "function fee(uint) internal envfree;", /Only an external/],
      [
        "function fee(uint) internal => NONDET ALL;",
        "function fee(uint) internal => NONDET UNRESOLVED;",
        /always resolved/,
      ],
      [
        "function fee(uint) internal returns (uint) => CONSTANT;",
        "function fee(uint) internal returns (int) => CONSTANT;",
        /returns \(uint256\)/,
      ],
      ["function fee(uint) internal => HAVOC_ALL;", "function fees(uint) internal => HAVOC_ALL;", /Did you mean fee/],
      ["function _.f() external => NONDET DELETE;", "function _.f() external => NONDET SOME;", /`ALL`/],
      [
        "function _._ external => DISPATCH [coin._] default NONDET;",
        "function _._ external => NONDET ALL;",
        /all methods/,
      ],
      ["function coin._ external => NONDET;", "function coin._ external => ALWAYS(1);", /must be NONDET/],
    ],
    block,
  );

  it("makes one envfree claim for each method", () => {
    const { envfree } = accept(
      block(
        "function total() external envfree; function Shop.total() external envfree; function coin.balanceOf(address) external envfree;",
      ),
    );
    assert.deepEqual(names(envfree), ["Shop.total", "Token.balanceOf"]);
  });

  it("only warns of a missing method that a shared file lists, until it is called", () => {
    const files = (main) => ({
      "main.cvl": `import "lib.cvl"; ${main}`,
      "lib.cvl": "methods { function gone() external envfree; }",
    });
    assert.match(warnings(files("")).join(), /no external method gone/);
    refuse(files("rule r { gone(); assert true; }"), /gone is not a function/);
  });

  for (const [entry, message] of [
    ["_.total() external envfree", /`envfree` does not belong on a wildcard/],
    ["_.total() external envfree => NONDET", /`envfree` does not belong on a wildcard/],
    ["_.total() external", /needs a summary/],
    ["_.fee(uint) internal", /needs a summary/],
  ] as const) {
    it(`refuses the wildcard entry \`${entry}\` at its line`, () => {
      assert.equal(refuse(`methods {\n\nfunction ${entry};\n}`, message).line, 3);
    });
  }

  it("only warns of such a wildcard entry if it is optional", () => {
    assert.match(warnings(block("function _.total() external optional envfree;")).join(), /wildcard/);
    assert.deepEqual(warnings(block("function _.total() external => NONDET;")), []);
  });

  it("takes a deleted method out of reach", () => {
    const text = block("function _.mint(address, uint) external => NONDET DELETE;");
    assert.deepEqual(names(accept(text).deleted), ["Shop.mint", "Token.mint"]);
    refuse(`${text} rule r(env e) { mint(e, 0, 0); assert true; }`, /DELETE/);
  });
});

describe("summaries", () => {
  twins(
    [
      ["function _.f() external => NONDET;", "function _.f() external => NONDETT;", /Did you mean NONDET/],
      [
        "function _.f() external => ALWAYS(-1);",
        "function _.f(uint n) external => ALWAYS(n);",
        /one number or boolean/,
      ],
      ["function total() external => ALWAYS(1);", "function total() external => ALWAYS(true);", /uint256 is needed/],
      [
        "function _.f(uint n) external => model(n) expect uint;",
        "function _.f(uint n) external => model(n);",
        /expect/,
      ],
      [
        "function _.f(uint n) external => (n, true) expect (uint, bool);",
        "function _.f(uint n) external => n + 1 expect uint;",
        /require_uint256/,
      ],
      [
        "function total() external => model(1) expect uint;",
        "function total() external => model(1) expect bool;",
        /cannot give \(bool\)/,
      ],
      [
        "function _.f() external with (env e) => note(e, calledContract) expect void;",
        "function _.f() external with (env e);",
        /needs a summary/,
      ],
      [
        "function _.f() external => NONDET; function _.f() external => NONDET;",
        "function _.f() external => NONDET; function _.f() external => AUTO;",
        /already has a summary/,
      ],
      [
        "function _.mint(address, uint) external => DISPATCHER(optimistic=true);",
        "function _.f() external => DISPATCHER(hopeful=true);",
        /no option hopeful/,
      ],
      ["function _.f() external => DISPATCHER;", "function fee(uint) internal => DISPATCHER;", /external calls only/],
      [
        "function Maths.put(Maths.Bag storage b, uint n) internal => NONDET;",
        "function Maths.put(Maths.Bag storage b, uint n) internal => note(_, b);",
        /in storage/,
      ],
      [
        "function Maths.put(Maths.Bag storage b, uint n) internal => Harness.put(b, n);",
        "function Maths.put(Maths.Bag storage b, uint n) internal => Harness.put(b, 1);",
        /only that function's parameters/,
      ],
      [
        "unresolved external in _._ => DISPATCH [coin._,] default NONDET;",
        "unresolved external in _._ => DISPATCH [coin._];",
        /needs a `default`/,
      ],
      [
        "unresolved external in _._ => DISPATCH(optimistic=true) [coin._];",
        "unresolved external in _._ => DISPATCH(optimistic=true) [] default AUTO;",
        /no `default`/,
      ],
      [
        "unresolved external in Shop.fallback() => HAVOC_ECF;",
        "unresolved external in Shop.gone() => HAVOC_ECF;",
        /no external method gone/,
      ],
      [
        "unresolved external in _._ => DISPATCH(true) [_.gone()];",
        "unresolved external in _._ => DISPATCH(true) [coin.gone()];",
        /Token has no/,
      ],
    ],
    block,
  );

  it("orders external ones by precedence, each with its default policy", () => {
    const { externalSummaries } = accept(
      block(`function coin._ external => NONDET;
      function _.balanceOf(address who) external => CONSTANT;
      function coin.balanceOf(address) external => HAVOC_ECF;`),
    );
    assert.deepEqual(
      externalSummaries.map(({ contract, method, summary, policy }) => [
        contract,
        method?.selector,
        summary.kind,
        policy,
      ]),
      [
        ["Token", 0x70a08231, "havocEcf", "all"],
        [undefined, 0x70a08231, "constant", "unresolved"],
        ["Token", undefined, "nondet", "all"],
      ],
    );
  });

  it("binds only the parameters that it reads", () => {
    const [{ parameters }] = accept(
      block("function _.f(bytes data, uint n, uint) external => model(n) expect uint;"),
    ).externalSummaries;
    assert.deepEqual(
      parameters.map((variable) => variable?.name),
      [undefined, "n", undefined],
    );
  });

  it("covers a library's spelling of a wildcard's signature", () => {
    const { externalSummaries } = accept(block("function _.f(Shop.Side) external => NONDET;"));
    assert.deepEqual(
      externalSummaries.map(({ method }) => method.signature),
      ["f(uint8)", "f(Shop.Side)"],
    );
  });

  it("resolves an internal one to the function that its contract runs, ahead of a wildcard", () => {
    const { internalSummaries } = accept(
      block("function _.fee(uint) internal => NONDET; function fee(uint n) internal => model(n);"),
    );
    const summaries = internalSummaries.map(({ summary, targets }) => [
      summary.kind,
      ...targets.map((target) => target.function.declaredIn),
    ]);
    assert.deepEqual(summaries, [
      ["expression", "Shop"],
      ["nondet", "Base"],
    ]);
  });

  it("warns of an internal one whose function exists but is never called", () => {
    assert.match(
      warnings(block("function Maths.half(uint, bool) internal => NONDET;")).join(),
      /No code in the scene calls/,
    );
  });

  it("reroutes to a library's method", () => {
    const [{ summary }] = accept(
      block("function _.put(Maths.Bag storage b, uint n) internal => Harness.put(b, n);"),
    ).internalSummaries;
    assert.deepEqual([summary.target.method.signature, summary.arguments], ["put(Maths.Bag storage,uint256)", [0, 1]]);
  });

  for (const [entry, candidates, otherwise] of [
    ["mint(address, uint) external => DISPATCHER", ["Shop.mint", "Token.mint"], "auto"],
    ["total() external => DISPATCHER(true)", ["Shop.total"], undefined],
    ["total() external => DISPATCHER(optimistic=true, use_fallback=true)", ["Shop.total", "Token.fallback"], undefined],
    ["gone() external => DISPATCHER(true)", [], "assertFalse"],
    [
      "mint(address, uint) external => DISPATCH [coin._, coin.mint(address, uint)] default NONDET",
      ["Token.mint"],
      "nondet",
    ],
  ]) {
    it(`dispatches ${entry}`, () => {
      const [{ summary }] = accept(block(`function _.${entry};`)).externalSummaries;
      assert.deepEqual([names(summary.candidates), summary.otherwise?.kind], [candidates, otherwise]);
    });
  }

  it("orders `unresolved external` scopes from the narrowest", () => {
    const entries = ["_._", "Shop._", "_.total()", "Shop.total()"].map(
      (scope) => `unresolved external in ${scope} => NONDET;`,
    );
    const scopes = accept(block(entries.join(""))).unresolvedSummaries.map(
      ({ contract, signature }) => `${contract ?? "_"}.${signature ?? "_"}`,
    );
    assert.deepEqual(scopes, ["Shop.total()", "_.total()", "Shop._", "_._"]);
  });
});

describe("links", () => {
  const links = (entries: string) => `using Shop as shop; using Token as coin; links { ${entries} }`;
  twins(
    [
      ["shop.token => coin;", "shop.token => con;", /Did you mean coin/],
      ["shop.token => [coin, shop];", "shop.token => Harness;", /library/],
      ["shop.orders[_].maker => coin;", "shop.orders[_].size => coin;", /cannot hold an address/],
      ["shop.queue[2] => coin;", "shop.queue[shop.total] => coin;", /constant/],
      ["shop.token => coin; shop.token => coin;", "shop.token => coin; shop.token => shop;", /already linked to Token/],
    ],
    links,
  );

  it("adds them to a copy of the scene, with keys as words", () => {
    const spec = accept(
      links(
        "shop.oracle => coin; shop.routes[to_bytes4(1)] => coin; shop.routes[_] => shop; shop.credit[coin] => coin;",
      ),
    );
    assert.deepEqual(
      spec.scene.links.map((link) => link.name ?? link.keys[0]),
      ["oracle", 1n << 224n, "any", { contract: "Token" }],
    );
    assert.deepEqual(scene.links, []);
  });
});
