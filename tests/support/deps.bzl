"""What a test may include. layering_check wants each named directly."""

TEST_DEPS = [
    "//arch",
    "//queue:internal",
    "//tests/support",
    "//tests/support:atomic_ops_backend",
    "@googletest//:gtest",
]
