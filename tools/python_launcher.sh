#!/usr/bin/env bash
# The template from which python.bzl makes each executable.
set -euo pipefail
cd "${TEST_SRCDIR:-$0.runfiles}/@WORKSPACE@"
export PYTHONPATH=@ROOT@ PYTHONDONTWRITEBYTECODE=1
exec python3 -m @COMMAND@ "$@"
