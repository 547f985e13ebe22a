load("//tools:python.bzl", "python_test")
load("//tools/host:needs.bzl", "needs")

python_test(
    name = "report_test",
    data = glob(["*.py"]) + [
        "results_v1.json",
        "//bench",
    ],
    main = "report_test.py",
    tags = [
        "host_only",
        "run_once",
    ],
    target_compatible_with = needs("hwloc-nox", "python3-matplotlib"),
)
