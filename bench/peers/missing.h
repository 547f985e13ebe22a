// Stands in for a peer whose package is not installed. ACQREL_WITHOUT_PEERS
// makes them all so.

#ifndef ACQREL_BENCH_PEERS_MISSING_H_
#define ACQREL_BENCH_PEERS_MISSING_H_

#include <algorithm>
#include <cstddef>

namespace acqrel::bench {

template <std::size_t Size>
struct PackageName {
  // NOLINTNEXTLINE(google-explicit-constructor)
  constexpr PackageName(const char (&name)[Size]) {
    std::copy_n(name, Size, text);
  }
  char text[Size]{};
};

template <PackageName Name>
struct Missing {
  static constexpr const char* kPackage = Name.text;
};

template <typename Peer>
concept IsMissing = requires { Peer::kPackage; };

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_MISSING_H_
