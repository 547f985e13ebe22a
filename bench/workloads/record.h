// The message that every workload sends. Each word follows from its number.

#ifndef ACQREL_BENCH_WORKLOADS_RECORD_H_
#define ACQREL_BENCH_WORKLOADS_RECORD_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

namespace acqrel::bench {

inline constexpr std::size_t kCapacity = 32768;

template <std::size_t Bytes>
struct Words {
  std::uint64_t words[Bytes / 8];
};

// Four or eight bytes are a plain integer, which some peers handle faster.
template <std::size_t Bytes>
using Record = std::conditional_t<
    Bytes == 4, std::uint32_t,
    std::conditional_t<Bytes == 8, std::uint64_t, Words<Bytes>>>;

// Numbers start at 1, because some peers reserve 0.
inline void fill(std::uint64_t& record, std::uint64_t number) {
  record = number;
}

template <std::size_t Bytes>
[[gnu::always_inline]] inline void fill(Words<Bytes>& record,
                                        std::uint64_t number) {
  for (std::size_t i = 0; i < Bytes / 8; ++i) record.words[i] = number + i;
}

inline void fill(std::uint32_t& record, std::uint64_t number) {
  record = static_cast<std::uint32_t>(number) | 1U << 31;
}
inline std::uint64_t errors_in(std::uint32_t record, std::uint64_t number) {
  return record ^ (static_cast<std::uint32_t>(number) | 1U << 31);
}

// Short enough for the string to hold it without allocating.
inline void fill(std::string& text, std::uint64_t number) {
  text.assign(reinterpret_cast<const char*>(&number), sizeof(number));
}
inline std::uint64_t errors_in(const std::string& text, std::uint64_t number) {
  return text == std::string_view(reinterpret_cast<const char*>(&number),
                                  sizeof(number))
             ? 0
             : 1;
}

inline void fill(std::unique_ptr<std::uint64_t>& box, std::uint64_t number) {
  box = std::make_unique<std::uint64_t>(number);
}
inline std::uint64_t errors_in(const std::unique_ptr<std::uint64_t>& box,
                               std::uint64_t number) {
  return *box ^ number;
}

inline std::uint64_t number_of(std::uint64_t record) { return record; }

template <std::size_t Bytes>
std::uint64_t number_of(const Words<Bytes>& record) {
  return record.words[0];
}

// Zero if every word is right.
inline std::uint64_t errors_in(std::uint64_t record, std::uint64_t number) {
  return record ^ number;
}

template <std::size_t Bytes>
[[gnu::always_inline]] inline std::uint64_t errors_in(
    const Words<Bytes>& record, std::uint64_t number) {
  std::uint64_t errors = 0;
  for (std::size_t i = 0; i < Bytes / 8; ++i)
    errors |= record.words[i] ^ (number + i);
  return errors;
}

template <typename T>
std::string size_label() {
  return std::to_string(sizeof(T)) + "B";
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_RECORD_H_
