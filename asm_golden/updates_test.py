"""A compiler may weaken an update whose result is unused, and drop one that changes nothing.

No rule sees an instruction that is gone. So each such update in queue/ must be somewhere in the
structures' probes, with each compiler and target, and must still be an update there.
"""

import re
import unittest
from pathlib import Path

from asm_golden.decode import classify
from asm_golden.instructions import Effect
from asm_golden.listing import read_listing

UNUSED = re.compile(r"(?:[;{}]|\bif \(.*\))\s+[\w.>()-]+[.>]"
                    r"(fetch_\w+|exchange)\([^;]*arch::\w+\);")
IDEMPOTENT = re.compile(r"(fetch_(?:add|sub|or|xor)\(0,|compare_exchange_\w+\((\w+), \2,)[^;]*;")
# The fence that stands where such an update would be tempting.
FENCE = re.compile(r"(fence)\(arch::seq_cst\);")


def sites_in(text):
    """The lines of each, and the effects that will do. Overlaps count, for one after another."""
    code = re.sub("//.*", "", text)
    for pattern, effects in [(UNUSED, {Effect.RMW}), (IDEMPOTENT, {Effect.RMW, Effect.FENCE}),
                             (FENCE, {Effect.FENCE})]:
        start = 0
        while match := pattern.search(code, start):
            start = match.end() - 1
            yield range(code.count("\n", 0, match.start(1)) + 1,
                        code.count("\n", 0, start) + 2), effects


def effects_by_source(path):
    listing = read_listing(path)
    return {(step.line.source.file, step.line.source.line, step.effect)
            for lines in listing.bodies.values() for step in classify(listing.architecture, lines)}


def missing(sources, found):
    return [f"{file}:{lines[0]}" for file, text in sources.items()
            for lines, effects in sites_in(text)
            if not any((file, str(line), effect) in found for line in lines for effect in effects)]


class Updates(unittest.TestCase):
    def test_each_is_an_update_with_every_compiler(self):
        sources = {re.sub("^queue/(internal/)?", "", str(path)): path.read_text()
                   for path in Path("queue").rglob("*.h")}
        self.assertGreater(len(missing(sources, set())), 40)
        listings = sorted(Path("asm_golden/structures.listings").glob("*.txt"))
        self.assertEqual(len(listings), 6)
        for path in listings:
            with self.subTest(path.stem):
                self.assertEqual(missing(sources, effects_by_source(path)), [])

    def test_one_that_has_become_a_store_or_nothing_is_named(self):
        source = """{
            a.fetch_or(1, arch::relaxed);
            if (is(x)) b()->exchange(
                0, arch::release);
            used = c.fetch_add(1, arch::relaxed);
            return d.fetch_or(0, arch::relaxed) == 1;
            return e.compare_exchange_strong(seen, seen, arch::relaxed, arch::relaxed); }"""
        found = {("f.h", "2", Effect.RMW), ("f.h", "3", Effect.STORE), ("f.h", "6", Effect.LOAD)}
        self.assertEqual(missing({"f.h": source}, found), ["f.h:3", "f.h:6", "f.h:7"])


if __name__ == "__main__":
    unittest.main()
