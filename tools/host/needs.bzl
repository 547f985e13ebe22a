"""Has Bazel skip a target on a host that lacks what it needs."""

load("@acqrel_host//:found.bzl", "MISSING", "NEEDS", "OPTIONAL")

CROSS_GCC = "g++-CROSS-linux-gnu"

def needs(*packages):
    """A value for `target_compatible_with`. //tests/host names whatever is missing.

    Args:
      *packages: As in the column "apt" of tools/needs.txt, without "-@".

    Returns:
      A constraint that no platform meets, for each missing package.
    """
    required, optional = [], []
    for package in packages:
        if package not in NEEDS:
            fail("tools/needs.txt has no %s for the tests" % package)
        if package in MISSING:
            (optional if package in OPTIONAL else required).append("@acqrel_host//:install_" + MISSING[package])

    # Not every host can have an optional one, so where nothing may be skipped the test itself judges.
    return required + select({"//tests/host:is_required": [], "//conditions:default": optional})
