import { expect } from "@open-wc/testing";
import { changedKeys, equal } from "../../src/shared/equal.ts";

describe("equal", () => {
  it("compares plain data by its contents", () => {
    const make = (n) => ({ rows: [{ n, day: new Date(0), gap: NaN }] });
    expect([
      equal(make(1), make(1)),
      equal(make(1), make(2)),
      equal([], {}),
      equal({ a: undefined }, { b: undefined }),
    ]).to.eql([true, false, false, false]);
  });

  it("compares instances by identity", () => {
    expect([equal(new Blob(["a"]), new Blob(["b"])), equal(/a/, /a/)]).to.eql([false, false]);
  });

  it("compares maps and sets in any order, and numbers within a tolerance at any depth", () => {
    expect(equal(new Set([{ a: 1 }, 2]), new Set([2, { a: 1 }]))).to.equal(true);
    expect(equal(new Set([{}, {}]), new Set([{}, { a: 1 }]))).to.equal(false);
    expect(equal(new Map([["a", [1.1]]]), new Map([["a", [1]]]), 0.1)).to.equal(true);
    expect([
      equal(new Map([["a", 1]]), new Map([["a", 1.2]]), 0.1),
      equal(new Map(), new Set()),
      equal(1, NaN, 9),
    ]).to.eql([false, false, false]);
  });

  it("takes one object used twice for two equal ones", () => {
    const row = { n: 1 };
    expect(equal([row, row], [{ n: 1 }, { n: 1 }])).to.equal(true);
  });

  it("ends on cycles", () => {
    const loop = (n) => {
      const node = { n };
      return Object.assign(node, { self: node });
    };
    expect([equal(loop(1), loop(1)), equal(loop(1), loop(2))]).to.eql([true, false]);
  });

  it("finds the keys that were added, dropped or changed", () => {
    expect(
      changedKeys({ same: [1], changed: 1, dropped: undefined }, { same: [1], changed: 2, added: undefined }),
    ).to.eql(["changed", "dropped", "added"]);
  });
});
