"""Prints the allowed CPUs in the order in which the benchmark should use them."""

import os
import sys

from bench.report.results import BadInput
from bench.report.topology import read_topology


def main() -> int:
    try:
        cpus = read_topology().spread(sorted(os.sched_getaffinity(0)))
    except BadInput as error:
        print(error, file=sys.stderr)
        return 2
    print(",".join(map(str, cpus)))
    return 0


if __name__ == "__main__":
    sys.exit(main())
