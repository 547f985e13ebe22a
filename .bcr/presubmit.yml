bcr_test_module:
  module_path: tests/downstream
  matrix:
    platform: [ubuntu2204, ubuntu2404]
    bazel: [7.x, 8.x, 9.x]
  tasks:
    use_the_queues:
      name: A program that depends on acqrel
      platform: ${{ platform }}
      bazel: ${{ bazel }}
      test_flags: [--cxxopt=-std=c++20]
      test_targets: [//:main]
