#include "bench/harness/job_table.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "bench/harness/latency_table.h"
#include "bench/harness/scores.h"

namespace acqrel::bench {
namespace {

// A peer's name without its settings, which --all shows.
std::string library_of(std::string name) {
  if (name.starts_with(kMpmcPeer)) name.erase(0, std::string(kMpmcPeer).size());
  if (name.starts_with("AtomicQueue")) return "atomic_queue";
  return name.substr(0, name.find(','));
}

JobFigure figure_of(const Comparison& job, const std::string& name) {
  const Candidate& candidate =
      *std::ranges::find(job.candidates, name, &Candidate::name);
  JobFigure figure{library_of(name), score(candidate, 0).median, 0};
  if (job.metrics.back().name == kCpuMetric) {
    figure.cpu_ns = score(candidate, job.metrics.size() - 1).median;
  } else if (const auto times = cpu_times(job, candidate, 0); !times.empty()) {
    figure.cpu_ns = spread_of(times).median;
  }
  return figure;
}

const char* verdict_on(const Spread& ratio) {
  if (ratio.low > 1) return "ahead";
  if (ratio.high < 1) return "behind";
  return "level";
}

// bench/report/jobs.py writes the same texts.
std::string with_unit(double value, const char* unit) {
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), value >= 100 ? "%.0f %s" : "%.3g %s",
                value, unit);
  return text.data();
}

void print_figure(const JobFigure& figure, bool is_rate, int name_width) {
  const std::string cpu =
      figure.cpu_ns > 0 ? with_unit(figure.cpu_ns, "ns") : "-";
  std::printf("  %-*s %8s %8s", name_width, figure.name.c_str(),
              with_unit(figure.value, is_rate ? "M/s" : "ns").c_str(),
              cpu.c_str());
}

void widen(int& width, const std::string& text) {
  width = std::max(width, static_cast<int>(text.size()));
}

std::string title_of(const JobLine& line) {
  return line.job + (line.shares_cpus ? " *" : "");
}

}  // namespace

std::vector<JobLine> job_lines(const Comparisons& comparisons,
                               std::size_t cpus) {
  std::vector<JobLine> lines;
  for (const Comparison& job : comparisons) {
    if (job.job.empty()) continue;
    const Pick ours = best(Kind::ours);
    const auto alone = evaluate(job, {ours, {}, 0}, 0);
    if (!alone) continue;
    JobLine& line = lines.emplace_back(
        JobLine{job.job, job.metrics[0].higher_is_better, job.threads > cpus,
                figure_of(job, alone->subject)});
    const auto outcome = line.is_rate
                             ? evaluate(job, {ours, best_peer(), 0}, 0)
                             : evaluate(job, {best_peer(), ours, 0}, 0);
    if (!outcome) continue;
    line.peer =
        figure_of(job, line.is_rate ? outcome->reference : outcome->subject);
    line.ratio = outcome->ratio.median;
    line.verdict = verdict_on(outcome->ratio);
  }
  return lines;
}

void print_jobs(const std::vector<JobLine>& lines) {
  if (lines.empty()) return;
  const std::string peer_head = "Best peer";
  int job_width = 0;
  int our_width = 0;
  int peer_width = static_cast<int>(peer_head.size());
  for (const JobLine& line : lines) {
    widen(job_width, title_of(line));
    widen(our_width, line.ours.name);
    if (line.peer) widen(peer_width, line.peer->name);
  }
  std::printf("\n%-*s  %-*s %8s %8s  %-*s %8s %8s %6s\n", job_width, "Job",
              our_width, "Ours", "Result", "CPU time", peer_width,
              peer_head.c_str(), "Result", "CPU time", "Ratio");
  for (const JobLine& line : lines) {
    std::printf("%-*s", job_width, title_of(line).c_str());
    print_figure(line.ours, line.is_rate, our_width);
    if (line.peer) {
      print_figure(*line.peer, line.is_rate, peer_width);
      std::printf(" %6.2f %s\n", line.ratio, line.verdict.c_str());
    } else {
      std::puts("  none ran");
    }
  }
  std::puts(
      "\nM/s is million items a second. CPU time is for one item, reply or "
      "burst. A ratio above 1 is in\n"
      "our favour, and \"level\" is within the noise. Ours has its default "
      "settings, and a peer its best.");
  if (std::ranges::any_of(lines, &JobLine::shares_cpus))
    std::puts("* has more threads than CPUs, so they take turns.");
}

}  // namespace acqrel::bench
