"""An extern "C" function, in each of the forms that rules and goldens look at."""

from __future__ import annotations

from dataclasses import dataclass
from fnmatch import fnmatchcase

from asm_golden import flow
from asm_golden.calls import Follower, View
from asm_golden.instructions import Code
from asm_golden.listing import Listing
from asm_golden.selector import select


@dataclass
class Probe:
    name: str
    target: str
    own_code: Code
    fast_code: Code  # With the calls that belong to its fast path.
    followed_code: Code  # With the calls that count as inlined.
    whole_code: Code  # With every call that can be followed and is not left out.
    size: int = 0  # Of its own code, in bytes.
    through: str = ""  # Selectors that a call passes when it succeeds. By default, a release.

    def fast_path(self) -> Code:
        """Nothing if success lies behind a call, since all that is left is the ways that fail."""
        if not self.through and not select("release", self.followed_code, self.target):
            return flow.fast_path(self.fast_code, [])
        return flow.fast_path(self.fast_code, self._stages())

    def straightest_way(self) -> list[int]:
        """Places in `fast_code`."""
        return flow.straightest_way(self.fast_code, [stage for stage in self._stages() if stage])

    def _stages(self) -> list[set[int]]:
        return [select(selector, self.fast_code, self.target)
                for selector in (self.through or "release").split(",")]


def probes_of(listing: Listing, target: str, follow: list[str], fast_calls: list[str],
              through: dict[str, str]) -> list[Probe]:
    follower = Follower(listing, follow)
    followed = [*(pattern for pattern in fast_calls if not pattern.startswith("-")), *follow]
    probes = []
    for name in listing.functions:
        selectors = [through[pattern] for pattern in through if fnmatchcase(name, pattern)]
        followed_code = whole_code = follower.with_callees(name, View(followed, keeps_helpers=True))
        if any(map(follower.can_see_into, followed_code)):
            whole_code = follower.with_callees(name, View(followed, follows_the_rest=True))
        probes.append(Probe(name, target, follower.own_code(name),
                            follower.with_callees(name, View(["-*", *fast_calls])),
                            followed_code, whole_code, listing.sizes.get(name, 0), *selectors[:1]))
    return probes
