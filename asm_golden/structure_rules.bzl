"""The rules on the probes of probes/structures.cc."""

load(":bounds.bzl", "BOUNDS")

HANDS_OVER = [
    "as_written",
    "has_acquire",
    "has_release",
    "no_fence",
]

# The release comes after the item's own access, on every path.
_PUBLISHES = ["after:store@elements.h,release@publish"]

_WRITES_WORDS = ["after:relaxed@atomic_words.h,release"]

# A try_ call reads the clock while it is paced.
_NEVER_WAITS = "only_calls:wake_sleepers,now"

# A thread that goes to sleep counts itself. No other update is allowed.
_NO_UPDATE = [
    "fast_path:no_rmw",
    "only:update@event_count.h,update@sleeper.h",
]

# The one fence of a broadcast comes before the search for the slowest subscriber.
_SEARCHES = [
    "before:full_fence,acquire@bound",
    "fast_path:no_fence",
    "only:fence@slowest_of",
]

_SPSC = {
    "spsc_*": HANDS_OVER + _NO_UPDATE + ["has_prefetch"],
    "spsc_*push_*": _PUBLISHES + ["has:acquire@look"],
    "spsc_*pop_*": [
        "has:acquire@published",
        "has:acquire@is_closed",
        "has:release@give_back",
    ],
    "spsc_try_pop__spin__*": [
        "count:acquire=2",
        "count:release=2",
    ],
    "spsc_try_*__sleep__*": [_NEVER_WAITS],
    "spsc_*__unpaced__*": ["cold_calls:wake_sleepers"],
    "spsc_*__spin__*": ["no_call"],
    "spsc_*__yield__*": ["only_calls:now"],
}

_LOW_LATENCY = {
    "low_latency_*": HANDS_OVER + _NO_UPDATE,
    "low_latency_*push_*": _PUBLISHES + [
        "has:acquire@look",
        "has_prefetch",
    ],
    "low_latency_*pop_*": [
        "has:acquire@published",
        "has:acquire@is_closed",
        "has:release@pop_front",
    ],
    # It never paces, so it never reads the clock.
    "low_latency_try_*": ["cold_calls:wake_sleepers"],
}

# A push is that of the SPSC ring, and then a load. Only send_report(), which is cold, updates anything.
_FAN_IN = {
    "fan_in_*": HANDS_OVER + [
        "fast_path:no_rmw",
        "has_prefetch",
    ],
    "fan_in_*push_*": _PUBLISHES + [
        "has:acquire@look",
        "only:update@event_count.h,update@sleeper.h,update@lane_flags.h,update@send_news",
    ],
    "fan_in_*pop_*": [
        "has:acquire@find_items",
        "has:acquire@is_closed",
        "has:release@give_back",
    ],
    "fan_in_try_push_*": [_NEVER_WAITS],
}

_STAMPED = HANDS_OVER + [
    "has:acquire@ready",
    "has:release@publish",
    "has_prefetch",
]

_WORK_QUEUES = {
    "?pmc_*": _STAMPED,
    "mpsc_*": _STAMPED,
    "unbounded_*": _STAMPED + ["has:update@take"],
    "mp?c_*push*": _PUBLISHES + ["has:update@take"],
    "spmc_*push*": _PUBLISHES + _NO_UPDATE,
    "unbounded_*push*": _PUBLISHES,
    "?pmc_*pop*": [
        "has:acquire@is_closed",
        "has:update@take",
    ],
    "mpsc_*pop*": [
        "fast_path:no_rmw",
        "has:acquire@is_closed",
        "only:update@event_count.h,update@sleeper.h,update@clear_hole",
    ],
    "unbounded_*pop*": ["has:acquire@is_closed"],
    "?pmc_try_*": [_NEVER_WAITS + ",finish_closing"],
    "mpsc_try_*": [_NEVER_WAITS + ",finish_closing"],
}

_LOCK_FREE = {
    "fifo_*": [
        "as_written",
        "has:acquire@try_take",
        "has:release@try_fill",
        "has:acquire@head",
        "has:acquire@try_fill",
        "has:release@pop",
        "no_fence",
    ],
    "stack_*": [
        "as_written",
        "before:acquire@pop,update@pop",
        "fast_path:before:acquire@pop,release@push_unless",
        "no_fence",
    ],
}

_BROADCASTS = {
    "broadcast_*": ["as_written"],
    "broadcast_search": [
        "before:full_fence,acquire",
        "count:acquire=3",
        "no_rmw",
        "no_store",
    ],
    "broadcast_*p*__*": _NO_UPDATE + [
        "has_prefetch",
        "has_release",
    ],
    "broadcast_try_*": [_NEVER_WAITS],
    "broadcast_*pop*": [
        "has:acquire@bound",
        "has:acquire@published",
        "no_fence",
    ],
    "broadcast_*push*": _PUBLISHES + _SEARCHES,
    "multi_*": [
        "as_written",
        "has:acquire@lead",
        "has_acquire",
        "has_prefetch",
        "has_release",
    ],
    "multi_*pop*": _NO_UPDATE + [
        "has:acquire@bound",
        "no_fence",
    ],
    "multi_*push*": _PUBLISHES + _SEARCHES + ["has:update@take"],
    "lossy_*": _NO_UPDATE + ["as_written"],
    "lossy_try_*": [
        _NEVER_WAITS,
        "has_prefetch",
    ],
    "lossy_*pop*": [
        "before:acquire@lead,relaxed@atomic_words.h",
        "between:relaxed@atomic_words.h,acquire_fence,relaxed@stamp",
    ],
    "lossy_*push*": _WRITES_WORDS + ["between:relaxed@lossy/ring.h,release_fence,relaxed@atomic_words.h"],
}

_SEQLOCK = {
    "seqlock_*": ["as_written"],
    "seqlock_read_*": [
        "has_acquire",
        "no_call",
        "no_store",
    ],
    "seqlock_read_acquire*": [
        "count:acquire=2",
        "no_fence",
        "no_rmw",
    ],
    "seqlock_read_fence*": [
        "before:acquire,relaxed@atomic_words.h",
        "between:relaxed@atomic_words.h,acquire_fence,relaxed@seqlock.h",
        "no_full_fence",
        "no_rmw",
    ],
    "seqlock_store*": _WRITES_WORDS + [
        "before:update@try_lock,relaxed@atomic_words.h",
        "between:update@try_lock,release_fence,relaxed@atomic_words.h",
    ],
}

_BYTES = {
    "records_*": HANDS_OVER + ["has_prefetch"],
    "records_*_pop*": _NO_UPDATE + ["has:acquire@is_closed"],
    "records_mpsc_*pop*": [
        "has:acquire@next",
        "has:release@discard",
    ],
    "records_mpsc_*push*": [
        "has:acquire@has_room",
        "has:release@publish",
        "has:update@take",
    ],
    "records_spsc_*": _NO_UPDATE,
    "stream_*": HANDS_OVER + ["no_rmw"],
    "stream_*pop*": ["has:acquire@is_closed"],
}

# A try_ call never sleeps, so these have no update at all.
_TRIES = {pattern: ["no_rmw"] for pattern in [
    "broadcast_try_*",
    "lossy_try_*",
    "low_latency_try_*",
    "multi_try_pop*",
    "records_*_try_pop*",
    "records_spsc_try_*",
    "spmc_try_push*",
    "spsc_try_*",
]}

def _merge(tables):
    rules = {}
    for table in tables:
        for pattern in table:
            rules[pattern] = rules.get(pattern, []) + table[pattern]
    return rules

STRUCTURE_RULES = _merge([_SPSC, _LOW_LATENCY, _FAN_IN, _WORK_QUEUES, _LOCK_FREE, _BROADCASTS, _SEQLOCK, _BYTES, _TRIES, BOUNDS])
