"""The table in docs/memory-orders.md says what the goldens say."""

import unittest
from pathlib import Path

from asm_golden.golden_file import parse_golden

UPDATES = ["relaxed", "acquire", "release", "acq_rel", "seq_cst"]
ROWS = {
    "load": ["relaxed", "acquire", "seq_cst"],
    "store": ["relaxed", "release", "seq_cst"],
    "exchange": ["relaxed", "acq_rel"],
    "fetch_add": UPDATES,
    "fetch_or": ["acq_rel"],
    "cas_strong": ["relaxed_or_relaxed", "acq_rel_or_acquire"],
    "fence": UPDATES[1:],
}


def cell(target, probe):
    gcc, clang = (
        parse_golden(Path(f"asm_golden/goldens/atomics/{target}_{compiler}.txt").read_text())
        .bodies[probe].replace("load", "mov").replace("store", "mov")
        for compiler in ["gcc12", "clang19"])
    if gcc != clang:
        return f"GCC `{gcc}`, Clang `{clang}`"
    return f"`{gcc}`" if gcc else "none"


def table():
    text = "| Operation | Order | x86-64 | Armv8.0 | Neoverse N1 |\n|---|---|---|---|---|\n"
    for operation, orders in ROWS.items():
        for order in orders:
            probe = f"{operation}__{order}__{'all' if operation == 'fence' else 'u64'}__std"
            cells = [cell(target, probe) for target in ["x86_64", "armv8", "neoverse_n1"]]
            name = operation.replace("cas_strong", "compare_exchange")
            text += "| " + " | ".join([name, order.replace("_or_", ", "), *cells]) + " |\n"
    return text


class DocsTable(unittest.TestCase):
    def test_the_page_holds_the_table(self):
        page = Path("docs/memory-orders.md").read_text()
        self.assertTrue(f"\n\n{table()}\n" in page, "The table should read:\n" + table())


if __name__ == "__main__":
    unittest.main()
