"""Finds every way in which a program's threads could run, whatever the memory model.

Each thread runs alone, again and again, with each value that each shared load could see. The only
rule used is one that every model keeps: all threads agree on the order of one location's values.
"""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from asm_golden.herd.machine import Event, Location, Machine, Stop, Trace

SUCCESS, BROKEN = 1, 2  # As in program.h.

_MOST_LOADS = 12  # Of one shared location, by one thread.
_MOST_PATHS = 20_000

History = tuple[tuple["int | None", "int | None"], ...]  # What a thread read and wrote there.


@dataclass(frozen=True)
class Candidate:
    """One path for each thread. herd7 says whether they can happen together."""
    threads: tuple[tuple[Event, ...], ...]
    initial: dict[Location, int]
    final: dict[Location, int]  # Where the outcome depends on which store came last.
    outcome: int
    fault: str


def _histories(events: Iterable[Event]) -> dict[Location, History]:
    found: dict[Location, History] = defaultdict(tuple)
    for event in events:
        if event.location:
            found[event.location] += ((event.read, event.written),)
    return found


def _writes(history: History) -> bool:
    return any(written is not None for _, written in history)


@functools.cache
def _interleavings(initial: int, histories: tuple[History, ...]) -> set[tuple[int, ...]]:
    """Each state that some interleaving comes to: the value, and how far each history has come."""
    start = (initial, *[0] * len(histories))
    seen, pending = {start}, [start]
    while pending:
        value, *places = pending.pop()
        for thread, (history, place) in enumerate(zip(histories, places)):
            if place < len(history) and history[place][0] in (None, value):
                written = history[place][1]
                state = (value if written is None else written,
                         *places[:thread], place + 1, *places[thread + 1:])
                if state not in seen:
                    seen.add(state)
                    pending.append(state)
    return seen


def _all_paths(run: Callable[[Callable[[list[int]], int]], Trace]) -> Iterator[Trace]:
    """Calls run(pick) until pick(values) has given every sequence of answers."""
    pending: list[list[int]] = [[]]
    for _ in range(_MOST_PATHS):
        if not pending:
            return
        plan = pending.pop()
        taken: list[int] = []

        def pick(values: list[int]) -> int:
            if len(taken) < len(plan):
                taken.append(plan[len(taken)])
            else:
                pending.extend([*taken, value] for value in values[1:])
                taken.append(values[0])
            return taken[-1]
        yield run(pick)
    raise ValueError(f"a thread has over {_MOST_PATHS} paths: make the program smaller")


class Explorer:
    def __init__(self, machine: Machine, program: str) -> None:
        self._machine, self._program = machine, program
        created = machine.call(f"{program}__create")
        if created.fault:
            raise ValueError(f"its constructor failed: {created.fault}")
        self._object = created.result
        self._threads = range(machine.call(f"{program}__threads").result)
        machine.keep()
        self._initial: dict[Location, int] = {}
        # For each location and thread, the histories of that thread's paths so far.
        self._known: dict[Location, list[set[History]]] = defaultdict(
            lambda: [{()} for _ in self._threads])

    def _readable(self, thread: int, location: Location, events: list[Event]) -> list[int]:
        """Nothing if no other thread writes there."""
        others = [known for other, known in enumerate(self._known[location]) if other != thread]
        if not any(_writes(history) for known in others for history in known):
            return []
        own = _histories(event for event in events if event.location == location)[location]
        if len(own) >= _MOST_LOADS:
            raise Stop("it waits in a loop")
        return sorted({state[0] for histories in itertools.product(*others)
                       for state in _interleavings(self._initial[location], (own, *histories))
                       if state[1] == len(own)})

    def _run_thread(self, thread: int, pick: Callable[[list[int]], int]) -> Trace:
        def choose(location: Location, events: list[Event]) -> int | None:
            values = self._readable(thread, location, events)
            return pick(values) if values else None
        trace = self._machine.call(f"{self._program}__run", self._object, thread, choose=choose)
        self._machine.undo()
        return trace

    def _learn(self, thread: int, paths: list[Trace]) -> bool:
        """Returns whether another thread may now read something new."""
        has_news = False
        for path in paths:
            for location, history in _histories(path.events).items():
                self._initial.setdefault(location, self._machine.peek(location))
                known = self._known[location][thread]
                has_news |= history not in known and _writes(history)
                known.add(history)
        return has_news

    def _check_sizes(self) -> None:
        users = defaultdict(list)
        for location, known in self._known.items():
            for thread, byte in itertools.product(self._threads, range(location[1])):
                if known[thread] != {()}:
                    users[location[0] + byte].append(
                        (thread, location, any(map(_writes, known[thread]))))
        for uses in users.values():
            threads, locations, writes = map(set, zip(*uses))
            if len(threads) > 1 and len(locations) > 1 and True in writes:
                raise ValueError("threads share a word through accesses of different sizes")

    def _judge(self, paths: tuple[Trace, ...],
               finals: dict[Location, list[int]]) -> Iterator[Candidate]:
        threads = tuple(tuple(path.events) for path in paths)
        if fault := next((path.fault for path in paths if path.fault), ""):
            yield Candidate(threads, self._initial, {}, BROKEN, fault)
            return
        final: dict[Location, int] = {}

        def run(pick: Callable[[list[int]], int]) -> Trace:
            def choose(location: Location, _: list[Event]) -> int | None:
                if len(finals.get(location, [])) > 1 and location not in final:
                    final[location] = pick(finals[location])
                return final.get(location)
            final.clear()
            for event in itertools.chain(*threads):
                if event.location and event.written is not None:
                    self._machine.poke(event.location, event.written)
            for location, values in finals.items():
                self._machine.poke(location, values[0])
            trace = self._machine.call(f"{self._program}__judge", self._object, choose=choose)
            self._machine.undo()
            return trace
        for trace in _all_paths(run):
            if trace.fault:
                raise ValueError(f"its outcome() failed: {trace.fault}")
            yield Candidate(threads, self._initial, dict(final), trace.result, "")

    def candidates(self) -> Iterator[Candidate]:
        paths: list[list[Trace]] = [[] for _ in self._threads]
        stale = set(self._threads)
        while stale:
            thread = min(stale)
            paths[thread] = list(_all_paths(functools.partial(self._run_thread, thread)))
            stale = (set(self._threads) if self._learn(thread, paths[thread]) else stale) - {thread}
        self._check_sizes()

        shared = [location for location, known in self._known.items()
                  if sum(histories != {()} for histories in known) > 1
                  and any(_writes(history) for histories in known for history in histories)]
        described = [[(path, _histories(path.events)) for path in own] for own in paths]
        for chosen in itertools.product(*described):
            finals = {}
            for location in shared:
                histories = tuple(found[location] for _, found in chosen)
                ends = tuple(map(len, histories))
                states = _interleavings(self._initial[location], histories)
                finals[location] = sorted(state[0] for state in states if state[1:] == ends)
                if not finals[location]:
                    break
            else:
                yield from self._judge(tuple(path for path, _ in chosen), finals)
