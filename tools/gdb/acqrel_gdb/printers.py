"""Leads from a C++ object to its ring's memory, and shows gdb what layouts.py finds there.

Members are found by their types where that is possible, since private names change.
"""

import re
from dataclasses import replace
from typing import Callable, Iterator, NamedTuple, Optional

import gdb
import gdb.printing

from . import layouts
from .layouts import Block, Contents, Unreadable, check

RINGS: dict[str, Callable[[Block], Contents]] = {
    "SpscQueue": layouts.spsc,
    "LowLatencyQueue": layouts.low_latency,
    "FanInQueue": layouts.fan_in,
    "MpscQueue": layouts.stamped,
    "SpmcQueue": layouts.stamped,
    "MpmcQueue": layouts.stamped,
    "LockFreeQueue": layouts.lock_free_queue,
    "LockFreeStack": layouts.lock_free_stack,
    "BroadcastQueue": layouts.broadcast,
    "MultiBroadcastQueue": layouts.multi_broadcast,
    "LossyBroadcastQueue": layouts.lossy_broadcast,
    "ByteStream": layouts.byte_stream,
    "SpscRecordQueue": layouts.spsc_records,
    "MpscRecordQueue": layouts.mpsc_records,
    "Seqlock": layouts.seqlock,
}
OF_BYTES = {"ByteStream", "SpscRecordQueue", "MpscRecordQueue"}
ERRORS = (Unreadable, RuntimeError)  # gdb's own errors are RuntimeErrors.
PUBLIC_NAME = re.compile(r"acqrel::(\w+)<.*>(?:::(Producer|Consumer|Subscriber|Writer))?")


class Subject(NamedTuple):
    """What a value is."""

    structure: str
    structure_type: gdb.Type
    is_shared: bool = False
    role: Optional[str] = None  # Of a handle, or of a channel's end.

    def title(self) -> str:
        title = self.structure
        if self.is_shared:
            title = f"Shared<{title}>"
        if self.role:
            title = f"{self.role} of {title}"
        return title

    def item_type(self) -> gdb.Type:
        if self.structure in OF_BYTES:
            return gdb.lookup_type("char")
        return self.structure_type.template_argument(0).strip_typedefs()


def _identify(of: gdb.Type, through_bases: bool = False) -> Optional[Subject]:
    of = of.strip_typedefs()
    if of.code != gdb.TYPE_CODE_STRUCT:
        return None
    match = PUBLIC_NAME.fullmatch(of.tag or "")
    if not match:
        # gdb itself comes back for the bases of a value, and shows the other members too.
        if not through_bases:
            return None
        found = (_identify(field.type, True) for field in of.fields() if field.is_base_class)
        return next(filter(None, found), None)
    name, role = match.groups()
    if name not in (*RINGS, "UnboundedQueue", "Shared", "Sender", "Receiver"):
        return None
    if role:
        of = gdb.lookup_type(of.tag.removesuffix(f"::{role}"))
    if name in RINGS or name == "UnboundedQueue":
        return Subject(name, of, role=role)
    inner = _identify(of.template_argument(0), through_bases=True)
    if inner is None:
        return None
    if name == "Shared":
        return inner._replace(is_shared=True, role=role)
    return inner._replace(role=name)


def _path(within: gdb.Type, pattern: str) -> Optional[list[gdb.Field]]:
    for field in within.fields():
        if not hasattr(field, "bitpos"):  # It is static.
            continue
        member = field.type.strip_typedefs()
        name = member.tag or ""
        if member.code == gdb.TYPE_CODE_PTR:
            name = (member.target().strip_typedefs().tag or "") + "*"
        if re.fullmatch(pattern, name):
            return [field]
        if member.code == gdb.TYPE_CODE_STRUCT and (rest := _path(member, pattern)):
            return [field, *rest]
    return None


def _path_in(value: gdb.Value, pattern: str) -> list[gdb.Field]:
    """To the first base or member, at any depth, whose type has such a name."""
    path = _path(value.type.strip_typedefs(), pattern)
    if path is None:
        raise Unreadable("no debug information for its members, or another version of acqrel")
    return path


def _search(value: gdb.Value, pattern: str) -> gdb.Value:
    for field in _path_in(value, pattern):
        value = value[field]
    return value


def _constant(value: gdb.Value, name: str) -> int:
    """The template argument of an empty member that is there to tell it."""
    member = _path_in(value, rf"acqrel::internal::{name}<\d+\w*>")[-1]
    return int(re.findall(r"\d+", member.type.strip_typedefs().tag)[0])


def _part(value: gdb.Value, name: str) -> gdb.Value:
    return _search(value, rf"acqrel::internal::{name}(<.*>)?")


def _pointer(value: gdb.Value, name: str) -> gdb.Value:
    """It looks inside smart pointers too, whichever library they are from."""
    return _search(value, rf"acqrel::internal::{name}(<.*>)?\*")


def _address(value: gdb.Value) -> int:
    if value.address is None:
        raise Unreadable("not in memory")
    return int(value.address)


def _aligned(value: gdb.Value) -> gdb.Value:
    """What its Aligned member holds. Each is aligned to the padding."""
    holder = _part(value, "Aligned")
    address = layouts.round_up(_address(holder), layouts.PADDING)
    return gdb.Value(address).cast(holder.type.template_argument(0).pointer()).dereference()


def _target(pointer: gdb.Value) -> gdb.Value:
    if int(pointer) == 0:
        raise Unreadable("moved from, or uninitialised")
    return pointer.dereference()


def _read(address: int, size: int) -> bytes:
    check(0 <= address < layouts.WRAP - size, "address")
    return bytes(gdb.selected_inferior().read_memory(address, size))


def _unbounded(value: gdb.Value, subject: Subject, block: Block) -> Contents:
    if subject.role:
        rings = _target(_pointer(value, "RingChain"))
    else:
        rings = _aligned(value)
    chain = _part(rings, "SegmentChain")
    segment = gdb.lookup_type(chain.type.strip_typedefs().tag + "::Segment")
    # An atomic has the bytes of its word, in every backend.
    ends = layouts.Chain(head_word=block.load(_address(chain["head"])),
                         tail_word=block.load(_address(chain["tail"])),
                         holes=block.load(_address(rings["holes_"])),
                         segment_size=segment.sizeof,
                         block_bytes_offset=segment["block_bytes"].bitpos // 8,
                         next_offset=segment["next"].bitpos // 8)
    return layouts.unbounded(replace(block, address=_address(_part(rings, "QueueState"))), ends)


def _viewed(value: gdb.Value, subject: Subject, block: Block) -> Block:
    """A queue on the heap holds a view of its ring, and so does every handle."""
    view = _part(value, "(SubscribedCore|RingCore|LineStorage|StampedStorage|Lanes)")
    slots = _part(view, "RawSlots")
    capacity = int(slots["mask"]) + 1
    if subject.structure == "FanInQueue":
        return replace(block, address=int(_pointer(view, "FanInHeader")), capacity=capacity,
                       handles=int(_part(view, "LanePlaces")["count"]))
    block = replace(block, address=int(_pointer(view, r"(\w+Header|QueueState)")),
                    capacity=capacity, first_slot=int(slots["first"]))
    if RINGS[subject.structure] is layouts.stamped:
        block = replace(block, capacity=(capacity + 3) // 4)  # Its mask is for positions.
    elif subject.structure == "LowLatencyQueue":
        block = replace(block, capacity=int(view["capacity_"]))
    elif subject.structure == "LockFreeQueue":
        block = replace(block, stride=int(slots["stride"]))
    elif subject.structure in ("BroadcastQueue", "MultiBroadcastQueue"):
        block = replace(block, handles=int(view["subscribers_"]))
    if subject.structure.endswith("BroadcastQueue") and subject.role not in (
            None, "Producer", "Sender"):
        block = replace(block, position=int(_part(value, "Window")["position"]))
    return block


def _contents(value: gdb.Value, subject: Subject) -> Contents:
    item = subject.item_type()
    if not item.sizeof:
        raise Unreadable(f"no debug information for {item}")
    if "big" in gdb.execute("show endian", to_string=True):
        raise Unreadable("its layout is known only for little-endian programs")
    if item.pointer().sizeof != 8 and subject.structure in ("FanInQueue", "UnboundedQueue"):
        raise Unreadable("its layout is known only for 64-bit programs")
    block = Block(_read, item.sizeof, is_shared=subject.is_shared)
    if subject.is_shared and not subject.role:
        segment = _target(_pointer(value, "Segment"))
        block = layouts.in_segment(block, int(_search(segment["mapping"], r"std::byte\*")))
        if subject.structure == "LockFreeQueue":
            block = replace(block, stride=_constant(value, "SlotSize"))
    elif subject.structure != "Seqlock":
        block = replace(block, item_alignment=_constant(value, "ItemAlignment"))
        if subject.structure == "UnboundedQueue":
            return _unbounded(value, subject, block)
        block = _viewed(value, subject, block)
    elif subject.role:
        block = replace(block, address=int(_pointer(value, "SeqlockCell")))
    else:
        block = replace(block, address=_address(_aligned(value)))
    return RINGS[subject.structure](block)


def _explain(error: Exception) -> str:
    if isinstance(error, gdb.MemoryError):
        return f"<uninitialised, damaged or not in the core file: {error}>"
    return f"<{error}>"


class Printer:
    """It keeps nothing that it has read, since a front end may ask again later."""

    def __init__(self, value: gdb.Value, subject: Subject) -> None:
        self._value = value
        self._subject = subject

    def to_string(self) -> str:
        try:
            summary = _contents(self._value, self._subject).summary
        except ERRORS as error:
            summary = _explain(error)
        return f"{self._subject.title()}: {summary}"

    def display_hint(self) -> Optional[str]:
        if self._subject.structure == "FanInQueue":
            return None  # An array would hide the lanes' numbers.
        return "array"

    def children(self) -> Iterator[tuple[str, object]]:
        try:
            items = _contents(self._value, self._subject).items
        except ERRORS:
            return  # to_string() says why.
        pointer_type = self._subject.item_type().pointer()
        try:
            for place, item in enumerate(items):
                pointer = gdb.Value(item.address).cast(pointer_type)
                label = item.label or f"[{place}]"
                if item.length is None:
                    yield label, pointer.dereference()
                else:
                    yield label, pointer.lazy_string(length=item.length)
        except ERRORS as error:
            yield "[error]", _explain(error)


class Lookup:
    """gdb lists it under `name`, and sets `enabled`."""

    name = "acqrel"
    enabled = True

    def __call__(self, value: gdb.Value) -> Optional[Printer]:
        try:
            subject = _identify(value.type)
        except RuntimeError:  # A type is missing from the debug information.
            return None
        if subject is None:
            return None
        return Printer(value, subject)


def register() -> None:
    gdb.printing.register_pretty_printer(None, Lookup(), replace=True)
