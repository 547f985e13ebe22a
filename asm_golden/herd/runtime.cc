// What an emulated program may call outside itself. It is linked with nothing
// else.

#include <cstddef>
#include <cstdint>

namespace acqrel::herd {

// By their symbols, since the standard headers declare them in several ways.
void* allocate(std::size_t size) asm("_Znwm");
void* allocate_aligned(std::size_t size,
                       std::size_t alignment) asm("_ZnwmSt11align_val_t");
void deallocate() asm("_ZdlPv");
void deallocate_sized() asm("_ZdlPvm");
void* fill(void* to, int byte, std::size_t size) asm("memset");
void* copy(void* to, const void* from, std::size_t size) asm("memcpy");
int process_id() asm("getpid");

void* allocate_aligned(std::size_t size, std::size_t alignment) {
  alignas(4096) static std::byte heap[1 << 23];
  static std::size_t used = 0;
  const std::size_t first = (used + alignment - 1) / alignment * alignment;
  if (size > sizeof(heap) - first) __builtin_trap();
  used = first + size;
  return heap + first;
}
void* allocate(std::size_t size) { return allocate_aligned(size, 16); }
void deallocate() {}
void deallocate_sized() {}
int process_id() { return 1; }

void* fill(void* to, int byte, std::size_t size) {
  while (size != 0)
    static_cast<volatile char*>(to)[--size] = static_cast<char>(byte);
  return to;
}

// By words where it can, as the accesses that it races with are likely to be.
void* copy(void* to, const void* from, std::size_t size) {
  const auto by = [&]<typename Unit>(Unit) {
    for (std::size_t i = 0; i != size / sizeof(Unit); ++i)
      static_cast<volatile Unit*>(to)[i] = static_cast<const Unit*>(from)[i];
  };
  (reinterpret_cast<std::uintptr_t>(to) |
   reinterpret_cast<std::uintptr_t>(from) |
   size) % 8 ==
          0
      ? by(std::uint64_t{})
      : by(char{});
  return to;
}

}  // namespace acqrel::herd
