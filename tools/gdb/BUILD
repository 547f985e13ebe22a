# In gdb:  source PATH/acqrel_printers.py
filegroup(
    name = "gdb",
    srcs = glob(["**/*.py"]),
    visibility = ["//visibility:public"],
)
