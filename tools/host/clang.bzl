"""The oldest Clang that acqrel supports. tools/setup reads it too."""

# Older ones make a store of an exchange whose result is unused, which breaks the instruction rules.
OLDEST_CLANG = 17
