"""Each signature of the reference is true, and it leaves out no public type or call."""

import re
import unittest
from pathlib import Path

from tests.compile.compiler import CompilerTest

PAGE = Path("docs/reference.md").read_text()

TYPED = [f"{name}<T>" for name in ["SpscQueue", "MpscQueue", "SpmcQueue", "MpmcQueue",
                                   "UnboundedQueue", "LockFreeQueue", "LockFreeStack",
                                   "LowLatencyQueue", "FanInQueue"]]
BROADCAST = [f"{prefix}BroadcastQueue<T>" for prefix in ["", "Multi", "Lossy"]]
RECORDS = ["SpscRecordQueue<>", "MpscRecordQueue<>"]
UNICAST = [*TYPED, *RECORDS, "ByteStream<>"]
CONSUMERS = [f"{q}::Consumer" for q in TYPED] + [f"{q}::Subscriber" for q in BROADCAST]
GROUPS = {
    "every queue": UNICAST + BROADCAST,
    "every queue but FanInQueue and the broadcast queues": [q for q in UNICAST if "FanIn" not in q],
    "every handle": ([f"{q}::Producer" for q in UNICAST + BROADCAST] + CONSUMERS
                     + [f"{q}::Consumer" for q in UNICAST[len(TYPED):]]),
    "every producer of items": [f"{q}::Producer" for q in TYPED + BROADCAST],
    "every consumer of items": CONSUMERS,
    "every consumer of items or records": CONSUMERS + [f"{q}::Consumer" for q in RECORDS],
}

PLACEHOLDERS = """
#include <asio/use_awaitable.hpp>
using namespace acqrel;
using T = int;
using Q = MpmcQueue<T>;
using Handle = Q::Consumer;
using Bytes = std::span<const std::byte>;
using Duration = std::chrono::milliseconds;
using TimePoint = std::chrono::system_clock::time_point;
using Token = asio::use_awaitable_t<>;
struct Function { void operator()(const auto&) const {} };
template <typename U> U&& given() noexcept { std::abort(); }
"""

# The internal classes from which public types take their calls.
BASES = {
    "handles/producer.h": "BasicProducer", "handles/consumer.h": "BasicConsumer",
    "handles/consuming.h": "Consuming", "handles/handle.h": "Handle",
    "handles/heap_queue.h": "HeapQueue", "records/producer.h": "RecordProducer",
    "records/consumer.h": "RecordConsumer", "broadcast/subscriber.h": "BasicSubscriber",
    "broadcast/collector.h": "BasicCollector", "broadcast/heap_broadcast.h": "HeapBroadcast",
    "shared/shared_base.h": "SharedBase", "shared/shared_ring.h": "SharedRing",
    "shared/shared_seqlock.h": "SharedSeqlock(?:Writer)?",
}


def assertions(page):
    """A namespace for each type of each block, with an assertion for each signature."""
    code = "".join(re.findall(r"```c\+\+\n(.*?)```", page, re.DOTALL))
    blocks = re.split(r"^// (?:Members of|Free) (.*):$", code, flags=re.MULTILINE)[1:]
    for number, (subject, body) in enumerate(zip(blocks[::2], blocks[1::2])):
        types = ["void"] if subject == "functions" else GROUPS.get(subject, subject.split(", "))
        for place, self_type in enumerate(types):
            yield f"namespace n{number}_{place} {{ using Self = {self_type};"
            for line in filter(None, (row.partition("//")[0].strip() for row in body.splitlines())):
                yield assertion(line, self_type)
            yield "}"


def assertion(line, self_type):
    result, name, parameters, traits = re.fullmatch(
        r"(?:static )?(?:(.*) )?([\w<>]+)\((.*)\)(.*);", line).groups()
    types = [re.sub(r" \w+$", "", parameter).replace("Args&&...", "T")
             for parameter in filter(None, parameters.split(", "))]
    arguments = ", ".join(f"given<{type}>()" for type in types)
    owner = ("" if self_type == "void" else "Self::" if line.startswith("static") else
             "given<const Self&>()." if "const" in traits else "given<Self&>().")
    call = f"{owner}{name}({arguments})"
    claim = (f"std::is_constructible_v<{', '.join(['Self', *types])}>" if result is None else
             f"!std::is_void_v<decltype({call})>" if result == "auto" else
             f"std::is_same_v<decltype({call}), {result}>")
    if "noexcept" in traits:
        claim += f" && noexcept({call})"
    return f'static_assert({claim}, "{self_type}: {line}");'


def public_calls(text, classes=r"\w+"):
    pattern = rf"^class ({classes})\b[^;{{]*{{\n(?:.*\n)*? public:\n((?:(?:  .*)?\n)*)"
    for _, members in re.findall(pattern, re.sub(r" *//.*", "", text), re.MULTILINE):
        yield from re.findall(r"^  (?! |friend|using)(?:[^=(){};\n]*? )?([a-z_]+)\(", members,
                              re.MULTILINE)


class Reference(CompilerTest):
    def source(self, page):
        includes = "".join(f'#include "{header}"\n' for header in self.public_headers()
                           if "/queue/" in header)
        return includes + PLACEHOLDERS + "\n".join(assertions(page))

    def test_each_signature_is_true_and_a_false_one_would_show(self):
        wrong = "```c++\n// Members of WaitSet:\nlong fd() const;\n```"
        run = self.compile("g++", self.source(PAGE + wrong), "-fsyntax-only")
        self.assertEqual(re.findall("error: (.*)", run.stderr),
                         ["static assertion failed: WaitSet: long fd() const;"], run.stderr)

    def test_nothing_is_left_out(self):
        calls, types = set(), set()
        for path, classes in BASES.items():
            calls.update(public_calls(Path("queue/internal", path).read_text(), classes))
        for path in Path("queue").glob("*.h"):
            text = path.read_text()
            calls.update(public_calls(text, r"Byte\w+|LossySubscriber"))
            text = re.sub(r"namespace internal {.*?// namespace internal", "", text, flags=re.S)
            calls.update(public_calls(text))
            calls.update(re.findall(r"^[a-z\[][^=(){};\n]* ([a-z_]+)\(", text, re.MULTILINE))
            types.update(re.findall(r"^(?:class|struct|enum class) (\w+)\b(?!:)", text, re.M))
        calls -= {"bool", "requires", "static_assert"}
        self.assertGreater(len(calls), 70)
        self.assertEqual({name for name in calls if not re.search(rf" {name}[(<]", PAGE)}, set())
        self.assertEqual({name for name in types if not re.search(rf"\b{name}\b", PAGE)}, set())


if __name__ == "__main__":
    unittest.main()
