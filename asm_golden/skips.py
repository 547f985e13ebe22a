"""Makes a check that was left out visible, since Bazel shows no log of a test that passes."""

import os


def skip(reason: str) -> list[str]:
    """Returns the reason as a problem where ACQREL_NO_SKIPS is set."""
    message = f"SKIPPED {reason}"
    if os.environ.get("ACQREL_NO_SKIPS"):
        return [f"{message} ACQREL_NO_SKIPS makes that a failure."]
    print(message)
    if path := os.environ.get("TEST_WARNINGS_OUTPUT_FILE"):
        with open(path, "a", encoding="utf-8") as warnings:
            print(message, file=warnings)
    return []
