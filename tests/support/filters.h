// Seccomp filters, with which a child process plays a stricter or older kernel.

#ifndef ACQREL_TESTS_SUPPORT_FILTERS_H_
#define ACQREL_TESTS_SUPPORT_FILTERS_H_

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>

#include <gtest/gtest.h>

namespace acqrel::test {

// Which calls a filter catches: those whose `argument` passes `test`, which is
// BPF_JEQ, BPF_JGT, BPF_JGE or BPF_JSET, against `value`.
struct Calls {
  std::uint32_t number;
  std::uint32_t argument = 0;
  std::uint16_t test = BPF_JGE;
  std::uint32_t value = 0;
};

inline void install(std::span<sock_filter> code) {
  const sock_fprog program{static_cast<std::uint16_t>(code.size()),
                           code.data()};
  ASSERT_EQ(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
  ASSERT_EQ(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), 0);
}

inline void intercept(Calls calls, std::uint32_t action) {
  std::array<sock_filter, 6> code{{
      {BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
      {BPF_JMP | BPF_JEQ | BPF_K, 0, 3, calls.number},
      {BPF_LD | BPF_W | BPF_ABS, 0, 0,
       std::uint32_t{offsetof(seccomp_data, args)} + 8 * calls.argument},
      {static_cast<std::uint16_t>(BPF_JMP | calls.test | BPF_K), 0, 1,
       calls.value},
      {BPF_RET | BPF_K, 0, 0, action},
      {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW},
  }};
  install(code);
}

// Each other call of this thread raises SIGSYS instead.
inline void trap_all_but(std::initializer_list<std::uint32_t> allowed) {
  std::array<sock_filter, 32> code{};
  std::size_t size = 0;
  code[size++] = {BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)};
  for (const std::uint32_t number : allowed) {
    code.at(size++) = {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, number};
    code.at(size++) = {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW};
  }
  code.at(size++) = {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_TRAP};
  install(std::span(code).first(size));
}

inline void refuse(Calls calls, std::uint32_t cause) {
  intercept(calls, SECCOMP_RET_ERRNO | cause);
}
inline void forbid(Calls calls) { intercept(calls, SECCOMP_RET_KILL_PROCESS); }

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_FILTERS_H_
