"""tools/locate, for repository rules."""

# tools/setup sets the last, so that Bazel looks again after an install.
ENVIRON = ["ACQREL_PREFIXES", "LLVM_VERSION", "PATH", "ACQREL_LAST_INSTALL"]

def locate(ctx, name):
    """Looks for a tool or a file.

    Args:
      ctx: Of a repository rule whose `environ` is ENVIRON.
      name: As in tools/needs.txt.

    Returns:
      Its absolute path, or "" if this host lacks it.
    """
    result = ctx.execute(["bash", ctx.path(Label("//tools:locate")), name])
    if result.return_code > 1:
        fail(result.stderr)
    return result.stdout.strip()
