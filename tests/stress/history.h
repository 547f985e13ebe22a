// Decides whether concurrent calls could have happened one at a time, each at
// some moment between its start and its end, on a plain bounded queue.

#ifndef ACQREL_TESTS_STRESS_HISTORY_H_
#define ACQREL_TESTS_STRESS_HISTORY_H_

#include <algorithm>
#include <cstddef>
#include <deque>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "acqrel/queue/result.h"

namespace acqrel::test {

struct Call {
  bool is_push;
  int item;       // Pushed, or popped.
  Status status;  // Status{} on success.
  int start;
  int end;
};

class History {
 public:
  // Of a lock-free structure, each call under way may hold a slot, and none is
  // `busy`.
  struct Rules {
    bool is_lock_free = false;
    bool is_stack = false;
  };

  History(std::vector<Call> calls, std::size_t capacity, Rules rules)
      : calls_(std::move(calls)), capacity_(capacity), rules_(rules) {}

  bool is_linearizable() { return completes(0, {}); }

  std::string describe() const {
    std::string text;
    for (const Call& call : calls_) {
      text += std::to_string(call.start) + ".." + std::to_string(call.end) +
              (call.is_push ? " push " : " pop ") + std::to_string(call.item) +
              ": " + to_string(call.status) + "\n";
    }
    return text;
  }

 private:
  using Items = std::deque<int>;

  // `done` has a bit for each call that has been given its place.
  bool completes(unsigned done, const Items& items) {
    if (done + 1 == 1U << calls_.size()) return true;
    if (!tried_.emplace(done, items).second) return false;
    for (std::size_t next = 0; next < calls_.size(); ++next) {
      Items after = items;
      if (may_go_next(next, done) && apply(calls_[next], after) &&
          completes(done | 1U << next, after)) {
        return true;
      }
    }
    return false;
  }

  bool may_go_next(std::size_t next, unsigned done) const {
    for (std::size_t other = 0; other < calls_.size(); ++other) {
      const bool is_done = (done >> other & 1) != 0;
      if (other == next ? is_done
                        : !is_done && calls_[other].end < calls_[next].start)
        return false;
    }
    return true;
  }

  bool apply(const Call& call, Items& items) const {
    if (call.status == Status::empty) return items.empty();
    const auto others = static_cast<std::size_t>(
        std::ranges::count_if(calls_, [&](const Call& other) {
          return &other != &call && other.start < call.end &&
                 call.start < other.end;
        }));
    if (call.status == Status::full)
      return items.size() + (rules_.is_lock_free ? others : 0) >= capacity_;
    if (call.status == Status::busy) return others != 0 && !rules_.is_lock_free;
    if (call.status != Status{}) return false;
    if (call.is_push) {
      rules_.is_stack ? items.push_front(call.item)
                      : items.push_back(call.item);
      return items.size() <= capacity_;
    }
    if (items.empty() || items.front() != call.item) return false;
    items.pop_front();
    return true;
  }

  std::vector<Call> calls_;
  std::size_t capacity_;
  Rules rules_;
  std::set<std::pair<unsigned, Items>> tried_;
};

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_STRESS_HISTORY_H_
