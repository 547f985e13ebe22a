// A binary for main_test.py.

#include <gtest/gtest.h>

TEST(Main, Skips) { GTEST_SKIP(); }
