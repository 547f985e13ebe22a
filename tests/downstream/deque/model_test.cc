// The deque under the model checker, which finds one of its three bugs.

#include "acqrel/arch/model.h"

#include <array>
#include <cstdio>

#include "deque.h"

namespace stealing {
namespace {

namespace model = acqrel::model;

struct Job {
  model::Plain<int> runs;
};

void run(Job* job) {
  if (job != nullptr) job->runs.write(job->runs.read() + 1);
}

template <Bug Planted>
void each_job_runs_once() {
  Deque<Job, 2, model::Backend, Planted> deque;
  std::array<Job, 3> jobs;
  const auto owner = [&] {
    for (Job& job : jobs) {
      job.runs.write(0);
      if (!deque.push(&job)) run(&job);
    }
    while (Job* job = deque.pop()) run(job);
  };
  const auto thief = [&] {
    run(deque.steal());
    run(deque.steal());
  };
  model::in_parallel({owner, thief});
  for (const Job& job : jobs) model::expect(job.runs.read() == 1);
}

template <Bug Planted>
bool holds(const char* name) {
  const model::Verdict verdict =
      model::check(each_job_runs_once<Planted>, model::preemptions(2));
  std::printf("%s: %s after %llu schedules\n%s", name,
              verdict.failure.empty() ? "no failure" : verdict.failure.c_str(),
              static_cast<unsigned long long>(verdict.schedules),
              verdict.interleaving.c_str());
  return verdict.failure.empty();
}

}  // namespace
}  // namespace stealing

int main() {
  using stealing::Bug;
  using stealing::holds;
  const bool is_as_the_guide_says =
      holds<Bug::none>("no bug") && !holds<Bug::unfenced_pop>("unfenced pop") &&
      holds<Bug::counting_push>("counting push") &&
      holds<Bug::relaxed_steal>("relaxed steal");
  return is_as_the_guide_says ? 0 : 1;
}
