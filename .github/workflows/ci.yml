# This workflow has not run yet.
name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  everything:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    container:
      image: debian:12
      # The sanitizers turn off address randomisation, which the default filter refuses.
      # Without --init nothing reaps Bazel's server, and each `bazel shutdown` waits for that.
      options: --init --security-opt seccomp=unconfined --shm-size=1g
    timeout-minutes: 90
    steps:
      - run: apt-get update && apt-get install -y --no-remove --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # The interop test builds each release.
      - uses: mamba-org/setup-micromamba@v2  # Debian's CMake is too old.
        with:
          environment-name: cmake
          create-args: cmake=4.4
      - run: ln -s "$MAMBA_ROOT_PREFIX/envs/cmake/bin/cmake" /usr/local/bin/cmake
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  newer-debian:
    strategy:
      fail-fast: false
      matrix:
        release: [trixie, forky]
    runs-on: ubuntu-24.04
    container:
      image: debian:${{ matrix.release }}
      options: --init --security-opt seccomp=unconfined --shm-size=1g
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y --no-remove --no-install-recommends ca-certificates git
      - if: matrix.release == 'forky'
        run: apt-get install -y --no-remove --no-install-recommends herdtools7
      - uses: actions/checkout@v7
      - run: tools/run-tests --//tests/host:required
      - run: tools/run-bench --rounds=1 --millis=1

  # With the runner's own Bazelisk.
  current-bazel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
        bazel: [8.x, 9.0.0, 9.x]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    env:
      USE_BAZEL_VERSION: ${{ matrix.bazel }}
    steps:
      - uses: actions/checkout@v7
      - name: What a newcomer types, with nothing installed
        run: bazelisk test --keep_going //...
      - run: tools/run-tests --//tests/host:required
      - run: bazelisk build --config=clang --process_headers_in_dependencies //arch:all //queue:all
      - run: bazelisk test --config=aarch64 //examples/...
        if: runner.arch == 'X64'
      - run: bazelisk test //...
        working-directory: tests/downstream
      - name: The same with layering_check, which only Clang has
        run: bazelisk test --repo_env=CC=clang //:main
        working-directory: tests/downstream
