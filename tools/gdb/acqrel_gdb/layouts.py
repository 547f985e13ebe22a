"""Finds the items in a structure's bytes, by the offsets in docs/segment-format.md.

Nothing here knows of gdb or of C++ names. Each loop is bounded, whatever the bytes are.
"""

from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Callable, Iterator, NamedTuple, Optional

WRAP = 1 << 64
PADDING = 128
MAX_HANDLES = 65536
# A stack has no count, and following every link of a large one would stall the debugger.
MAX_LINKS = 10000


class Unreadable(Exception):
    """Its text is for the user."""


def check(is_sound: bool, what: str) -> None:
    if not is_sound:
        raise Unreadable(f"uninitialised or damaged: bad {what}")


def round_up(size: int, step: int) -> int:
    return (size + step - 1) // step * step


def distance(start: int, end: int) -> int:
    """Signed, since indices wrap."""
    return (end - start + WRAP // 2) % WRAP - WRAP // 2


def clamp(count: int, most: int) -> int:
    return max(0, min(count, most))


class Item(NamedTuple):
    address: int
    length: Optional[int] = None  # Of a run of bytes. None for an element.
    label: Optional[str] = None


class Contents(NamedTuple):
    summary: str
    items: Iterator[Item]


@dataclass(frozen=True)
class Block:
    """The memory of one ring."""

    read: Callable[[int, int], bytes]
    item_size: int
    item_alignment: int = 0  # A seqlock has no use for it.
    address: int = 0
    capacity: int = 1
    handles: int = 0  # max_consumers or max_producers
    is_shared: bool = False
    first_slot: Optional[int] = None  # Where the C++ object says that the slots are
    stride: int = 0  # and how far apart.
    position: Optional[int] = None  # Of the subscriber that is being printed.

    def load(self, address: int, size: int = 8) -> int:
        return int.from_bytes(self.read(address, size), "little")

    def word(self, offset: int, size: int = 8) -> int:
        return self.load(self.address + offset, size)

    def aligned(self, offset: int) -> int:
        return round_up(offset, max(PADDING, self.item_alignment))

    def check_shape(self) -> None:
        check(self.address != 0 and self.address % PADDING == 0, "address")
        check(self.capacity > 0 and self.capacity & (self.capacity - 1) == 0, "capacity")
        check(self.handles <= MAX_HANDLES, "number of handles")

    def slots(self, offset: int, stride: int) -> Callable[[int], int]:
        """Maps an index to the address of its slot."""
        self.check_shape()
        first = self.address + self.aligned(offset)
        check(self.first_slot in (None, first), "address")
        # A wild capacity fails here, and not after a long walk.
        self.read(first + self.capacity * stride - 1, 1)
        return lambda index: first + index % self.capacity * stride

    def state(self) -> str:
        closed = self.word(24, 4)
        check(closed <= 1, "closed flag")
        return ("open", "closed")[closed]

    def contents(self, size: object, items: Iterator[Item]) -> Contents:
        return Contents(f"size {size}, capacity {self.capacity}, {self.state()}", items)


def _head_and_size(block: Block) -> tuple[int, int]:
    head = block.word(256)
    size = distance(head, block.word(128))
    check(0 <= size <= block.capacity, "head or tail")
    return head, size


def _spsc_items(block: Block) -> tuple[int, Iterator[Item]]:
    slot = block.slots(384, block.item_size)
    head, size = _head_and_size(block)
    return size, (Item(slot(head + i)) for i in range(size))


def spsc(block: Block) -> Contents:
    return block.contents(*_spsc_items(block))


def low_latency(block: Block) -> Contents:
    block.check_shape()
    per_line = max(56 // block.item_size, 1)
    offset = round_up(8, block.item_alignment)
    stride = round_up(offset + per_line * block.item_size, 64)
    lines = 1 << ((block.capacity - 1) // per_line).bit_length()
    line = replace(block, capacity=lines).slots(256, stride)
    head = block.word(128)
    # The tail has no word of its own, so this bisects the stamps.
    size, most = 0, block.capacity
    while size < most:
        middle = (size + most) // 2
        if block.load(line((head + middle) // per_line)) > head + middle:
            size = middle + 1
        else:
            most = middle
    return block.contents(size, (
        Item(line(index // per_line) + offset + index % per_line * block.item_size)
        for index in range(head, head + size)))


def fan_in(block: Block) -> Contents:
    block.check_shape()
    first = block.address + block.aligned(384 + 4 * block.handles)
    if block.is_shared:
        lane_bytes = block.aligned(block.aligned(384) + block.capacity * block.item_size)
        addresses = [first + lane * lane_bytes for lane in range(block.handles)]
    else:
        # An entry begins with a pointer, which is null until the lane is first taken.
        addresses = [block.load(first + 16 * lane) for lane in range(block.handles)]
    lanes = {lane: _spsc_items(replace(block, address=address, first_slot=None))
             for lane, address in enumerate(addresses) if address != 0}
    total = sum(size for size, _ in lanes.values())
    items = (item._replace(label=f"[lane {lane}][{place}]")
             for lane, (_, in_lane) in lanes.items() for place, item in enumerate(in_lane))
    return Contents(f"size {total}, capacity {block.capacity} in each of {block.handles} lanes, "
                    f"{block.state()}", items)


class _StampedRing:
    """Positions and stamps are 4 × index, and a stamp adds the slot's phase."""

    FULL = 1
    HOLE = 2
    RETURNED = 3

    def __init__(self, block: Block, cursors: int) -> None:
        self._block = block
        self._offset, stride = self.slot_shape(block)
        self._slot = block.slots(cursors + 384, stride)
        self._lap = 4 * block.capacity
        self.tail = block.word(cursors) & ~1
        self.head = block.word(cursors + 128)
        self.returned = block.word(cursors + 264)
        # A side with one handle moves its cursor after the stamp, so it may be a step behind.
        check(-self._lap <= distance(self.head, self.tail) <= 2 * self._lap, "head or tail")
        check(self.returned <= block.capacity, "count of returned items")

    @staticmethod
    def slot_shape(block: Block) -> tuple[int, int]:
        """The offset of the item, and the size of the slot."""
        offset = round_up(8, block.item_alignment)
        return offset, round_up(offset + block.item_size, 8)

    def size_until(self, tail: int, holes: int) -> int:
        return max(0, distance(self.head + 4 * (holes - self.returned), tail) // 4)

    def count_holes(self) -> int:
        return sum(1 for _ in self._in(self.HOLE, self.head, distance(self.head, self.tail)))

    def items(self) -> Iterator[Item]:
        yield from islice(self._in(self.RETURNED, self.head - self._lap, self._lap), self.returned)
        yield from self._in(self.FULL, self.head, distance(self.head, self.tail))

    def _in(self, phase: int, start: int, length: int) -> Iterator[Item]:
        for position in range(start, start + length, 4):
            slot = self._slot(position // 4)
            if self._block.load(slot) == (position + phase) % WRAP:
                yield Item(slot + self._offset)


def stamped(block: Block) -> Contents:
    ring = _StampedRing(block, cursors=128)
    holes = block.word(384)
    if block.is_shared and holes != 0:  # A kill can leave that count wrong.
        holes = ring.count_holes()
    size = ring.size_until(ring.tail, holes)
    return block.contents(min(size, block.capacity), ring.items())


class Chain(NamedTuple):
    """What an UnboundedQueue has in place of a header. The words are those of its two ends."""

    head_word: int
    tail_word: int
    holes: int
    segment_size: int
    block_bytes_offset: int
    next_offset: int


def unbounded(state: Block, ends: Chain) -> Contents:
    _, stride = _StampedRing.slot_shape(state)

    def segment_at(word: int) -> int:
        # The top 23 bits count pins, and the address has lost its 7 low zeroes.
        return word % (1 << 41) << 7

    def ring_in(segment: int) -> _StampedRing:
        check(segment != 0, "address")
        slot_bytes = state.load(segment + ends.block_bytes_offset) - state.aligned(384)
        check(slot_bytes % stride == 0, "segment size")
        block = replace(state, address=segment + ends.segment_size, capacity=slot_bytes // stride)
        return _StampedRing(block, cursors=0)

    def items(segment: int) -> Iterator[Item]:
        seen = set()
        while True:
            seen.add(segment)
            yield from ring_in(segment).items()
            following = state.load(segment + ends.next_offset)
            if following in (0, segment):  # A close links the last segment to itself.
                return
            check(following not in seen, "link")
            segment = following

    first = segment_at(ends.head_word)
    size = ring_in(first).size_until(ring_in(segment_at(ends.tail_word)).tail, ends.holes)
    return Contents(f"size {size}, unbounded, {state.state()}", items(first))


def _linked(block: Block, slot: Callable[[int], int], top: int) -> Iterator[Item]:
    seen = set()
    while link := top & (4 * block.capacity - 2):
        number = link // 2 - 1
        check(number < block.capacity and number not in seen, "link")
        seen.add(number)
        yield Item(slot(number))
        top = block.load(slot(number) + round_up(block.item_size, 8))


def _count(items: Iterator[Item]) -> int:
    return sum(1 for _ in islice(items, MAX_LINKS + 1))


def lock_free_stack(block: Block) -> Contents:
    stride = round_up(round_up(block.item_size, 8) + 8, block.item_alignment)
    slot = block.slots(256, stride)
    top = block.word(128)
    size = _count(_linked(block, slot, top))
    if size > MAX_LINKS:
        return block.contents(f"over {MAX_LINKS}", _linked(block, slot, top))
    return block.contents(size, _linked(block, slot, top))


def lock_free_queue(block: Block) -> Contents:
    stride = block.stride
    slot = block.slots(1024, stride)
    vacant = block.capacity
    lap = 4 * block.capacity
    entries = round_up(slot(0) + block.capacity * stride, PADDING)
    tail, head, threshold = block.word(128), block.word(256), block.word(384)
    # Only an item whose pop can throw has a link, by which it can be put back.
    returned = 0
    if stride != block.item_size:
        returned = block.word(896)

    def used() -> Iterator[Item]:
        # A push skips entries that are still in use, so it can be more than a lap ahead.
        for ticket in range(head, head + clamp(distance(head, tail & ~1), 2 * lap), 2):
            entry = block.load(entries + ticket % lap // 2 * 8)
            if entry // lap == ticket % WRAP // lap and not entry & vacant:
                yield Item(slot(entry))

    end = tail & ~1
    if end == tail and distance(threshold, tail) > 0:
        end = threshold
    size = max(0, distance(head, end) // 2) + _count(_linked(block, slot, returned))
    return block.contents(min(size, block.capacity), chain(_linked(block, slot, returned), used()))


def _unread(block: Block, subscribers: int, tail: int) -> range:
    """The indices that this subscriber, or else the slowest, has yet to read."""
    heads = []
    if block.position is not None:
        heads.append(block.position)
    else:
        for offset in range(subscribers, subscribers + block.handles * PADDING, PADDING):
            # One that is joining may still show the head of the last in its place.
            if block.word(offset + 8) % 4 == 2 and block.word(offset + 20, 4) == 0:
                heads.append(block.word(offset))
    lag = max((distance(head, tail) for head in heads), default=0)
    check(0 <= lag <= block.capacity, "head or tail")
    return range(tail - lag, tail)


def broadcast(block: Block) -> Contents:
    slot = block.slots(384 + block.handles * PADDING, block.item_size)
    unread = _unread(block, 384, block.word(128))
    return block.contents(len(unread), (Item(slot(index)) for index in unread))


def multi_broadcast(block: Block) -> Contents:
    slot = block.slots(256 + block.handles * PADDING, block.item_size)
    stamps = round_up(slot(0) + block.capacity * block.item_size, PADDING)
    unread = _unread(block, 256, block.word(128) // 2)
    return block.contents(len(unread), (
        Item(slot(index)) for index in unread
        if block.load(stamps + index % block.capacity * 8) == 2 * index))


def lossy_broadcast(block: Block) -> Contents:
    slot = block.slots(256, 8 + round_up(block.item_size, 8))
    tail = block.word(128)
    first = block.position
    if first is None:
        first = block.word(136)
    size = clamp(distance(first, tail), block.capacity)
    return block.contents(size, (
        Item(slot(index) + 8) for index in range(tail - size, tail)
        if block.load(slot(index)) == (2 * index + 2) % WRAP))


def byte_stream(block: Block) -> Contents:
    slot = block.slots(384, 1)
    head, size = _head_and_size(block)
    before_end = min(size, block.capacity - head % block.capacity)
    runs = [Item(slot(head), before_end), Item(slot(0), size - before_end)]
    return block.contents(size, (run for run in runs if run.length))


def _records(block: Block, head: int, size: int, has_gaps: bool) -> Contents:
    slot = block.slots(384, 1)
    check(0 <= size <= block.capacity and head % 8 == 0, "head or tail")

    def items() -> Iterator[Item]:
        position = head
        while position < head + size:
            length, kind = divmod(block.load(slot(position)), 4)
            # A claim that has no header yet is all zeroes, and is passed a word at a time.
            extent = 8 + round_up(length, 8)
            room = min(head + size - position, block.capacity - position % block.capacity)
            is_gap = kind == 3 or (kind, length) == (0, 0)
            check(extent <= room and (kind in (1, 2) or (has_gaps and is_gap)), "record header")
            if kind == 1:
                yield Item(slot(position) + 8, length)
            position += extent

    return block.contents(size, items())


def spsc_records(block: Block) -> Contents:
    block.check_shape()
    return _records(block, *_head_and_size(block), has_gaps=False)


def mpsc_records(block: Block) -> Contents:
    block.check_shape()
    # The head that is being moved to, since the bytes before it may be half zeroed.
    head = block.word(264)
    return _records(block, head, distance(head, block.word(128) & ~7), has_gaps=True)


def seqlock(block: Block) -> Contents:
    sequence = block.word(0)
    summary = f"sequence {sequence}"
    if sequence % 2 != 0:
        summary += ", being written, so the value may be torn"
    return Contents(summary, iter([Item(block.address + 8)]))


def in_segment(block: Block, mapping: int) -> Block:
    """The structure in the shared memory at `mapping`, by its preamble."""
    segment = replace(block, address=mapping)
    check(block.read(mapping, 8) == b"acqrel\r\n" and segment.word(8, 4) == 1, "preamble")
    check(segment.word(16) == block.item_size, "element size")
    kind, alignment, handles = segment.word(12, 4), segment.word(24), segment.word(40)
    check(alignment > 0 and block.item_size % alignment == 0, "element alignment")
    # Of the producers and the consumers together, for each kind.
    roles = {1: 2, 2: 65, 3: 65, 4: 128, 5: 1 + handles, 6: 65, 7: 64, 8: 2, 9: 2, 10: 65,
             11: 64 + handles, 12: 128, 13: 128, 14: 2, 15: handles + 1}
    check(kind in roles, "kind")
    return replace(block, address=mapping + round_up(256 + roles[kind] * PADDING, 4096),
                   capacity=segment.word(32), handles=handles, item_alignment=alignment,
                   is_shared=True)
