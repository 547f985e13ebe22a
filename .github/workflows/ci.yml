name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  debian:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    container:
      image: debian:12
      # The sanitizers turn off address randomisation, which the default filter refuses.
      options: --security-opt seccomp=unconfined --shm-size=1g
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # The interop test builds the last release.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  current-bazel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    container:
      image: debian:12
    timeout-minutes: 60
    env:
      USE_BAZEL_VERSION: latest
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git npm
      - uses: actions/checkout@v4
      - run: tools/setup test && npm install --prefix /opt/bazelisk @bazel/bazelisk
      - run: /opt/bazelisk/node_modules/.bin/bazelisk test //...
      - run: /opt/bazelisk/node_modules/.bin/bazelisk test //...
        working-directory: tests/downstream
