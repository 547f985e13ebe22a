#include "tests/model/checker/checker.h"

#include <cstdlib>
#include <regex>
#include <sstream>

#include "tests/model/checker/memory.h"
#include "tests/model/checker/relacy.h"

namespace acqrel::model {
namespace {

// Keeps the whole suite within minutes.
constexpr std::uint64_t kMaxSchedules = 600'000;

const std::function<void()>* current_scenario = nullptr;
std::uint64_t schedules = 0;
int unfinished_threads = 0;
bool main_is_waiting = false;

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
  }
  fail("an exception escaped", Where::current());
}

struct Suite : rl::test_suite<Suite, 1> {
  // NOLINTNEXTLINE(readability-identifier-naming)
  static constexpr rl::thread_id_t dynamic_thread_count = kMaxThreads - 1;

  void thread(unsigned) {
    PlainHeap::use();
    if (++schedules > kMaxSchedules) {
      fail("the search is too large: bound it", Where::current());
    }
    reset_memory();
    run(*current_scenario);
    release_memory();
  }
};

void* run_thread(void* body) {
  run(*static_cast<const std::function<void()>*>(body));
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
      steps += match.format("  thread $1  $3:$4  $2\n");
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
  if (rl::simulate<Suite>(params)) return {"", "", params.stop_iteration};
  return {rl::test_result_str(params.test_result),
          interleaving_in(report.str()), params.stop_iteration};
}

}  // namespace

std::string Search::describe() const {
  if (kind == exhaustive) return "exhaustive";
  return kind == bounded ? "up to " + std::to_string(count) + " preemptions"
                         : std::to_string(count) + " seeded schedules";
}

Verdict check(const std::function<void()>& scenario, Search search) {
  current_scenario = &scenario;
  if (search.kind != Search::seeded) {
    Verdict verdict = simulate(seeded(kSeededRuns));
    if (!verdict.failure.empty()) return verdict;
  }
  return simulate(search);
}

void in_parallel(const std::vector<std::function<void()>>& threads) {
  expect(!threads.empty() && threads.size() <= kMaxThreads);
  unfinished_threads = static_cast<int>(threads.size()) - 1;
  main_is_waiting = false;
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
}

void expect(bool condition, Where where) {
  if (!condition) fail("expect() failed", where);
}

void fail(const char* cause, Where where) {
  rl::ctx().fail_test(cause, rl::test_result_user_assert_failed, info(where));
  std::abort();  // Relacy never resumes this thread.
}

}  // namespace acqrel::model
