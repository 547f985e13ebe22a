// Element types that once confused some structure: huge ones, Status itself,
// and those whose move is deleted.

#include <pthread.h>

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <random>
#include <string>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "tests/support/structures.h"

namespace acqrel::test {

namespace {

template <typename T>
void for_each_typed_queue(auto test) {
  test(SpscQueue<T>(2));
  test(LowLatencyQueue<T>(2));
  test(FanInQueue<T>(2, 2));
  test(MpmcQueue<T>(2));
  test(UnboundedQueue<T>(1));
  test(Broadcast<T>(2));
  if constexpr (std::is_trivially_copyable_v<T>)
    test(LossyBroadcastQueue<T>(2));
}

TEST(ElementTypes, AStatusIsNeverMistakenForAnError) {
  for_each_typed_queue<Status>([](auto&& queue) {
    auto in = reader_of(queue);
    queue.producer().push_many(std::array{Status::closed, Status::empty});
    EXPECT_EQ(in.pop().value(), Status::closed);
    EXPECT_EQ(in.try_pop().value(), Status::empty);
  });
  EXPECT_EQ(Seqlock<Status>(Status::busy).try_load().value(), Status::busy);
}

template <typename Member>
struct CopyOnly {
  explicit CopyOnly(Member initial) : member(initial) {}
  CopyOnly(const CopyOnly&) = default;
  CopyOnly(CopyOnly&&) = delete;
  CopyOnly& operator=(const CopyOnly&) = default;
  CopyOnly& operator=(CopyOnly&&) = delete;

  Member member;
};

template <typename Member>
void expect_copies(Member member) {
  using T = CopyOnly<Member>;
  for_each_typed_queue<T>([&](auto&& queue) {
    auto out = queue.producer();
    auto in = reader_of(queue);
    EXPECT_TRUE(out.push(T(member)) && out.emplace(member));
    EXPECT_EQ(in.pop().value_or(T(Member{})).member, member);
    std::array batch{T(Member{})};
    EXPECT_TRUE(in.pop_many(batch));
    EXPECT_EQ(batch[0].member, member);
  });
}

TEST(ElementTypes, OneWhoseMoveIsDeletedIsCopied) {
  expect_copies(7);
  expect_copies(std::string("seven"));
  Seqlock<CopyOnly<int>> lock(CopyOnly(1));
  lock.update([](CopyOnly<int>& value) { ++value.member; });
  EXPECT_EQ(lock.load().member + lock.try_load()->member, 4);
}

TEST(PopInto, LeavesTheItemAloneUnlessItSucceeds) {
  for_each_typed_queue<Status>([](auto&& queue) {
    auto in = reader_of(queue);
    Status item = Status::lagged;
    EXPECT_EQ(in.try_pop_into(item), Status::empty);
    EXPECT_EQ(item, Status::lagged);
    queue.producer().push_many(std::array{Status::full, Status::busy});
    queue.close();
    EXPECT_TRUE(in.try_pop_into(item) && item == Status::full);
    EXPECT_TRUE(in.pop_into(item) && item == Status::busy);
    EXPECT_EQ(in.pop_into(item), Status::closed);
    EXPECT_EQ(item, Status::busy);
  });

  LossyBroadcastQueue<Status> lossy(2);
  auto in = lossy.subscribe();
  for (int count = 0; count < 5; ++count) lossy.producer().push(Status::full);
  Status item = Status::busy;
  EXPECT_EQ(in.pop_into(item), Status::lagged);
  EXPECT_EQ(item, Status::busy);
}

struct Huge {
  Huge() = default;
  explicit Huge(char last) { bytes[sizeof(bytes) - 1] = last; }
  char last() const { return bytes[sizeof(bytes) - 1]; }

  char bytes[(4 << 20) + 3];
};

// The result of `call`, built on the heap.
auto on_heap(auto call) {
  return std::unique_ptr<decltype(call())>(new auto(call()));
}

void on_a_small_stack(std::function<void()> body) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, sizeof(Huge) / 2 / 65536 * 65536);
  pthread_attr_setguardsize(&attributes, 8 * sizeof(Huge));
  pthread_t thread;
  const auto run = [](void* function) -> void* {
    return (*static_cast<std::function<void()>*>(function))(), nullptr;
  };
  ASSERT_EQ(pthread_create(&thread, &attributes, run, &body), 0);
  pthread_join(thread, nullptr);
}

TEST(ElementTypes, AHugeOneNeverPassesThroughTheStack) {
  on_a_small_stack([] {
    const auto item = std::make_unique<Huge>('a');
    for_each_typed_queue<Huge>([&](auto&& queue) {
      auto out = queue.producer();
      auto in = reader_of(queue);
      EXPECT_TRUE(out.push(*item) && out.emplace('b'));
      EXPECT_EQ(on_heap([&] { return in.pop(); })->value().last(), 'a');
      EXPECT_TRUE(in.pop_many({item.get(), 1}) &&
                  out.push_many({item.get(), 1}));
      EXPECT_EQ(on_heap([&] { return in.try_pop(); })->value().last(), 'b');
      EXPECT_TRUE(out.emplace('a') && in.pop_into(*item));
      EXPECT_EQ(item->last(), 'a');
    });

    const auto lock = std::make_unique<Seqlock<Huge>>();
    const auto next = [](Huge& value) { ++value.bytes[sizeof(Huge) - 1]; };
    lock->store(*item);
    lock->update(next);
    EXPECT_EQ(on_heap([&] { return lock->load(); })->last(), 'b');
    EXPECT_EQ(on_heap([&] { return lock->try_load(); })->value().last(), 'b');

    const std::string name =
        "/acqrel-test-" + std::to_string(std::random_device()());
    const auto shared = Shared<Seqlock<Huge>>::create(name, *item);
    ASSERT_TRUE(Shared<Seqlock<Huge>>::remove(name) && shared->update(next));
    EXPECT_EQ(on_heap([&] { return shared->load(); })->value().last(), 'b');
  });
}

}  // namespace

}  // namespace acqrel::test
