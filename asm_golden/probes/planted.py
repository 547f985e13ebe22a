"""Writes probes of varied control flow, each with one planted fault, and their correct twins.

Usage: planted.py SEED COUNT   The names are KIND__NUMBER__wrong and KIND__NUMBER__right.
"""

import random
import sys
from collections.abc import Callable

_HEAD = """
#include "acqrel/arch/atomic.h"
namespace arch = acqrel::arch;
struct Sink { virtual void put() = 0; };
struct State {
  arch::Atomic<long> lock, flag;
  volatile int in[64];
  volatile long out[64];
  long word;
  unsigned __int128 pair;
  Sink* sink;
  void (*hook)();
};
void may_throw();
void elsewhere();
"""
_UNLOCK = "s.lock.store(0, arch::release);"
_PLAIN = "s.out[0] = 1;"
_PUBLISH, _LOOK = "s.flag.store(1, arch::relaxed);", "s.out[1] = s.lock.load(arch::acquire);"
_UNSEEN = ["s.sink->put();", "s.hook();", "elsewhere();", "return s.sink->put();"]

# For each kind: the faults, and what the twin has in their place.
_FAULTS = {
    "leak": (["return;", "s.out[2] = 7; return;"], f"{_UNLOCK} return;"),
    "update": (["s.flag.fetch_add(1, arch::relaxed);",
                "s.word = s.flag.exchange(2, arch::acq_rel);",
                "__sync_bool_compare_and_swap(&s.pair, 1, 2);",
                "__atomic_fetch_nand(&s.word, 5, __ATOMIC_RELAXED);", *_UNSEEN], _PLAIN),
    "fence": (["arch::fence(arch::seq_cst);", *_UNSEEN], _PLAIN),
    "unfenced": ([_PUBLISH + _LOOK], f"{_PUBLISH} arch::fence(arch::seq_cst); {_LOOK}"),
}


class _Probe:
    """Wraps the text HOLE in control flow. Every branch depends on a volatile, and so stays."""

    def __init__(self, chance: random.Random, has_lock: bool) -> None:
        self._chance, self._has_lock = chance, has_lock
        self.unlock = _UNLOCK if has_lock else ""
        self.functions: list[str] = []

    def _input(self) -> str:
        return f"s.in[{self._chance.randrange(64)}]"

    def _work(self) -> str:
        return f"s.out[{self._chance.randrange(3, 64)}] = {self._chance.randrange(99)};"

    def _function(self, body: str, attributes: str = "", name: str = "helper") -> str:
        scope = f"NAME_{len(self.functions)}"
        self.functions.append(f"namespace {scope} {{ [[gnu::noinline{attributes}]] "
                              f"static void {name}(State& s) {{ {body} }} }}")
        return f"{scope}::{name}(s);"

    def _switch(self, inner: str) -> str:
        cases = [self._work() + self._work() for _ in range(self._chance.choice([3, 24]))]
        cases[self._chance.randrange(len(cases))] = inner
        text = "".join(f"case {number}: {{ {case} }} {self._chance.choice(['break;'] * 7 + [''])}\n"
                       for number, case in enumerate(cases))
        return f"switch ({self._input()}) {{\n{text}}}"

    def _returning(self, inner: str) -> str:
        """It has the name of a function that never returns."""
        name = self._chance.choice(["abort", "fatal", "usage_error", "no_value"])
        return f"if ({self._input()}) {{ {self._function(self._work(), name=name)} {inner} }}"

    def _caught(self, inner: str) -> str:
        throw = self._chance.choice(["may_throw();", f"if ({self._input()}) throw 1;"])
        if self._chance.random() < 0.5:
            throw = self._function(throw)
        return f"try {{ {throw} }} catch ({self._chance.choice(['int', '...'])}) {{ {inner} }}"

    def _leaving(self, inner: str) -> str:
        attributes = self._chance.choice(["", ", gnu::cold"])
        return f"if ({self._input()}) return {self._function(inner + self.unlock, attributes)}"

    def wrap(self, inner: str) -> str:
        forms: list[Callable[[], str]] = [
            lambda: f"if ({self._input()}) {{ {inner} }} else {{ {self._work()} }}",
            lambda: f"if ({self._input()}) [[unlikely]] {{ {inner} }}",
            lambda: f"while ({self._input()}) {{ if ({self._input()}) continue; {inner} }}",
            lambda: f'asm volatile("label%=:" :); if ({self._input()}) {{ {inner} }}',
            lambda: f"if ({self._input()}) {{ {self.unlock} return; }} {inner}",
            lambda: f"if ({self._input()}) __builtin_trap(); {inner}",
            lambda: self._switch(inner), lambda: self._switch(inner),
            lambda: self._returning(inner), lambda: self._caught(inner),
            lambda: self._leaving(inner)]
        if not self._has_lock:
            forms.append(lambda: self._function(inner) + self._work())
        return self._chance.choice(forms)() + "\n"

    def body(self) -> str:
        text = "HOLE"
        for _ in range(self._chance.randint(1, 4)):
            text = self.wrap(text)
        if self._has_lock:
            text = "while (s.lock.exchange(1, arch::acquire)) {}\n" + text
        return text + self.unlock


def source(seed: int, count: int) -> str:
    chance = random.Random(seed)
    parts = [_HEAD]
    for number in range(count):
        kind = list(_FAULTS)[number % len(_FAULTS)]
        faults, correct = _FAULTS[kind]
        probe = _Probe(chance, kind == "leak")
        body = probe.body()
        text = "\n".join([*probe.functions, f'extern "C" void NAME(State& s) {{\n{body}\n}}'])
        for verdict, hole in [("wrong", chance.choice(faults)), ("right", correct)]:
            parts.append(text.replace("NAME", f"{kind}__{number}__{verdict}").replace("HOLE", hole))
    return "\n".join(parts)


if __name__ == "__main__":
    print(source(int(sys.argv[1]), int(sys.argv[2])))
