#include "acqrel/arch/internal/model/checker.h"

#include <array>
#include <regex>
#include <span>
#include <sstream>
#include <utility>

#include "acqrel/arch/internal/model/memory.h"
#include "acqrel/arch/internal/model/relacy.h"

namespace acqrel::model {
namespace {

namespace checker = arch::internal::checker;
using checker::fail;
using checker::info;
using checker::kMaxThreads;
using checker::Where;

// A search of this size takes up to a minute.
constexpr std::uint64_t kMaxSchedules = 600'000;

const std::function<void()>* current_scenario = nullptr;
std::uint64_t schedules = 0;
int unfinished_threads = 0;
bool main_is_waiting = false;
bool is_parallel = false;
std::size_t spare_threads = 0;  // Relacy starts each only once in a schedule.
const std::function<void()>* first_body = nullptr;
// For each of Relacy's threads, its place in the call of in_parallel().
std::array<std::ptrdiff_t, kMaxThreads> places;

// Relacy would branch the search at every delete.
struct PlainHeap : rl::context {
  static void use() { rl::ctx().*(&PlainHeap::disable_alloc_) = 1; }
};

void run(const std::function<void()>& body) {
  try {
    return body();
  } catch (const std::exception& error) {
    if (rl::ctx().collecting_history())
      rl::ctx().exec_log_msg(info(Where::current()), error.what());
  } catch (...) {  // NOLINT(bugprone-empty-catch): it has nothing to tell.
  }
  fail("an exception escaped", Where::current());
}

struct Suite : rl::test_suite<Suite, 1> {
  // NOLINTNEXTLINE(readability-identifier-naming)
  static constexpr rl::thread_id_t dynamic_thread_count = kMaxThreads - 1;

  void thread(unsigned) {
    PlainHeap::use();
    checker::reset_memory();
    is_parallel = false;
    spare_threads = kMaxThreads - 1;
    if (++schedules > kMaxSchedules) {
      fail("the search is too large: bound it", Where::current());
    }
    run(*current_scenario);
    checker::release_memory();
  }
};

void* run_thread(void* body) {
  const auto* const own = static_cast<const std::function<void()>*>(body);
  places[static_cast<std::size_t>(rl::ctx().current_thread())] =
      own - first_body;
  run(*own);
  if (--unfinished_threads == 0 && main_is_waiting) {
    rl::ctx().unpark_thread(0, false, info(Where::current()));
  }
  return nullptr;
}

// The steps in order, each with a path from the root of the project.
std::string interleaving_in(const std::string& report) {
  const std::regex step(
      R"(\[\d+\] (\d): (.*), in , (?:.*acqrel/|\./)?(.*)\((\d+)\))");
  std::istringstream lines(report.substr(0, report.find("\nthread 0:")));
  std::string steps;
  for (std::string line; std::getline(lines, line);) {
    if (std::smatch match; std::regex_match(line, match, step)) {
      steps +=
          "  thread " + std::to_string(places.at(std::stoul(match.str(1))));
      steps += match.format("  $3:$4  $2\n");
    }
  }
  return steps;
}

Verdict simulate(Search search) {
  std::ostringstream report;
  std::ostream nowhere(nullptr);
  report.str(std::string(1 << 20, ' '));  // So that it never allocates mid-run.
  schedules = 0;
  rl::test_params params;
  params.output_stream = &report;
  params.progress_stream = &nowhere;
  params.search_type = search.kind == Search::exhaustive ? rl::sched_full
                       : search.kind == Search::bounded  ? rl::sched_bound
                                                         : rl::sched_random;
  params.context_bound = search.count;
  params.iteration_count = search.count;
  const bool holds = rl::simulate<Suite>(params);
  checker::forget_memory();
  if (holds) return {"", "", params.stop_iteration};
  std::string steps = interleaving_in(report.str());
  if (params.test_result == rl::test_result_livelock) {
    steps +=
        "A schedule may have 2,000 steps. Does each spin loop call "
        "arch::relax<Backend>()?\n";
  }
  return {rl::test_result_str(params.test_result), steps,
          params.stop_iteration};
}

}  // namespace

std::string Search::describe() const {
  if (kind == exhaustive) return "exhaustive";
  return kind == bounded ? "up to " + std::to_string(count) + " preemptions"
                         : std::to_string(count) + " seeded schedules";
}

Verdict check(const std::function<void()>& scenario, Search search) {
  if (rl::is_ctx()) fail("check() inside a scenario", Where::current());
  if (search.kind == Search::seeded && search.count == 0)
    return {"a search of no schedules shows nothing", "", 0};
  current_scenario = &scenario;
  if (search.kind != Search::seeded) {
    Verdict verdict = simulate(seeded(kSeededRuns));
    if (!verdict.failure.empty()) return verdict;
  }
  return simulate(search);
}

void in_parallel(const std::vector<std::function<void()>>& threads) {
  checker::require_scenario(Where::current());
  if (threads.empty() || threads.size() > kMaxThreads)
    fail("in_parallel() takes from one to four threads", Where::current());
  if (std::exchange(is_parallel, true))
    fail("in_parallel() inside one of its own threads", Where::current());
  if (threads.size() - 1 > spare_threads) {
    fail(
        "in_parallel() runs its first thread itself, and can start three "
        "others in a whole scenario",
        Where::current());
  }
  spare_threads -= threads.size() - 1;
  unfinished_threads = static_cast<int>(threads.size()) - 1;
  main_is_waiting = false;
  first_body = threads.data();
  for (const auto& body : std::span(threads).subspan(1)) {
    rl::ctx().create_thread(run_thread,
                            const_cast<std::function<void()>*>(&body));
  }
  run(threads.front());
  main_is_waiting = unfinished_threads != 0;
  if (main_is_waiting) {
    rl::ctx().park_current_thread(false, false, false, info(Where::current()));
  }
  rl::ctx().rl_global_fence();
  is_parallel = false;
}

void expect(bool condition, Where where) {
  if (!condition) fail("expect() failed", where);
}

}  // namespace acqrel::model
