#!/usr/bin/env bash
# The template from which python.bzl makes each executable.
set -euo pipefail
cd "${TEST_SRCDIR:-$0.runfiles}/@WORKSPACE@"
# shellcheck disable=SC1091
source @ENV@
export PYTHONPATH=@ROOT@ PYTHONDONTWRITEBYTECODE=1
if @IS_UNITTEST@ && [[ -n ${TEST_WARNINGS_OUTPUT_FILE:-} ]]; then
  # Bazel shows no log of a test that passes, so tools/run-tests prints this file.
  python3 -m @COMMAND@ "$@" 2>&1 | tee "$TEST_TMPDIR/unittest.log"
  sed -nE 's/^OK \(skipped=([0-9]+).*/SKIPPED \1 of its tests: see the log/p' "$TEST_TMPDIR/unittest.log" \
    >>"$TEST_WARNINGS_OUTPUT_FILE"
  exit
fi
exec python3 -m @COMMAND@ "$@"
