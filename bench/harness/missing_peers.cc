#include "bench/harness/missing_peers.h"

#include <cstdio>
#include <map>
#include <set>

namespace acqrel::bench {
namespace {

const std::map<std::string, std::string> kStrongPeerIn{
    {"libatomic-queue-dev", "atomic_queue"},
    {"libboost-dev", "Boost"},
    {"libconcurrentqueue-dev", "moodycamel"},
    {"libreaderwriterqueue-dev", "readerwriterqueue"},
    {"libxenium-dev", "xenium"}};

std::set<std::string> missing_packages(const Comparisons& comparisons) {
  std::set<std::string> packages;
  for (const Comparison& comparison : comparisons)
    packages.insert(comparison.missing.begin(), comparison.missing.end());
  return packages;
}

}  // namespace

std::vector<std::string> missing_strong_peers(const Comparisons& comparisons) {
  std::vector<std::string> peers;
  for (const std::string& package : missing_packages(comparisons)) {
    if (kStrongPeerIn.contains(package))
      peers.push_back(kStrongPeerIn.at(package) + " (" + package + ")");
  }
  return peers;
}

void print_missing_peers(const Comparisons& comparisons) {
  std::string others;
  for (const std::string& package : missing_packages(comparisons)) {
    if (!kStrongPeerIn.contains(package))
      others.append(others.empty() ? "" : ", ").append(package);
  }
  if (!others.empty())
    std::printf("SKIPPED the peers from %s: not installed.\n", others.c_str());
  for (const std::string& peer : missing_strong_peers(comparisons)) {
    std::printf("MISSING %s, a strong peer, so the ratios may flatter us.\n",
                peer.c_str());
  }
}

}  // namespace acqrel::bench
