// Memory orders as compile-time values, and the operations that each one suits.

#ifndef ACQREL_ARCH_ORDER_H_
#define ACQREL_ARCH_ORDER_H_

#include <cstdint>

#include "acqrel/arch/internal/target.h"

namespace acqrel::arch {

enum class MemoryOrder : std::uint8_t {
  relaxed,
  acquire,
  release,
  acq_rel,
  seq_cst,
};

template <MemoryOrder O>
struct Order {};

inline constexpr Order<MemoryOrder::relaxed> relaxed;
inline constexpr Order<MemoryOrder::acquire> acquire;
inline constexpr Order<MemoryOrder::release> release;
inline constexpr Order<MemoryOrder::acq_rel> acq_rel;
inline constexpr Order<MemoryOrder::seq_cst> seq_cst;

template <MemoryOrder O>
concept LoadOrder = O != MemoryOrder::release && O != MemoryOrder::acq_rel;

template <MemoryOrder O>
concept StoreOrder = O != MemoryOrder::acquire && O != MemoryOrder::acq_rel;

template <MemoryOrder O>
concept FenceOrder = O != MemoryOrder::relaxed;

namespace internal {

constexpr bool acquires(MemoryOrder order) {
  return order != MemoryOrder::relaxed && order != MemoryOrder::release;
}

constexpr bool releases(MemoryOrder order) {
  return order != MemoryOrder::relaxed && order != MemoryOrder::acquire;
}

// The weakest order that is as strong as both.
constexpr MemoryOrder join(MemoryOrder a, MemoryOrder b) {
  if (a == b || b == MemoryOrder::relaxed) return a;
  if (a == MemoryOrder::relaxed) return b;
  if (a == MemoryOrder::seq_cst || b == MemoryOrder::seq_cst) {
    return MemoryOrder::seq_cst;
  }
  return MemoryOrder::acq_rel;
}

}  // namespace internal
}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_ORDER_H_
