matrix:
  platform: [debian13, ubuntu2204, ubuntu2404, ubuntu2404_arm64]
  bazel: [7.x, 8.x, 9.x]
tasks:
  verify_targets:
    name: The public targets
    platform: ${{ platform }}
    bazel: ${{ bazel }}
    build_flags:
      - --cxxopt=-std=c++20
      - --features=parse_headers
      - --process_headers_in_dependencies
    build_targets:
      - "@acqrel//arch"
      - "@acqrel//queue"
      - "@acqrel//tools:inspect"

bcr_test_module:
  module_path: tests/downstream
  matrix:
    platform: [debian13, ubuntu2204, ubuntu2404, ubuntu2404_arm64]
    bazel: [7.x, 8.x, 9.x]
  tasks:
    use_the_queues:
      name: A program that depends on acqrel
      platform: ${{ platform }}
      bazel: ${{ bazel }}
      test_flags: [--cxxopt=-std=c++20]
      test_targets: [//:main]
