// The instruction rules find two of the deque's three bugs.

#include <cstdio>
#include <string>

namespace {

// Runs the rules on the deque with this bug. No `message` means that they hold.
bool rules_say(const std::string& bug, const std::string& message) {
  const std::string command = "deque/rules_with_" + bug + ".sh";
  // NOLINTNEXTLINE(bugprone-command-processor): the command is our own.
  std::FILE* const pipe = popen(command.c_str(), "r");
  std::string output;
  for (int next = std::fgetc(pipe); next != EOF; next = std::fgetc(pipe))
    output += static_cast<char>(next);
  const bool holds = pclose(pipe) == 0;
  std::printf("%s:\n%s", bug.c_str(), output.c_str());
  return holds == message.empty() && output.find(message) != std::string::npos;
}

}  // namespace

int main() {
  const bool is_as_the_guide_says =
      rules_say("unfenced_pop", "a path with no full_fence") &&
      rules_say("counting_push", "deque_push breaks no_rmw") &&
      rules_say("relaxed_steal", "");
  return is_as_the_guide_says ? 0 : 1;
}
