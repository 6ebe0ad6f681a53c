#include <nacre/base/log.h>

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <utility>

namespace nacre
{
  Log::Log(std::ostream *progress_stream, std::ostream *warning_stream)
    : progress_stream(progress_stream)
    , warning_stream(warning_stream)
  {
  }

  Log
  Log::tentative() const
  {
    Log copy = *this;
    copy.warning_stream = nullptr;
    return copy;
  }

  void
  Log::adopt(const Log &other)
  {
    for (const std::string &warning : other.warnings())
      warn(warning);
    last_lap = other.last_lap;
  }

  void
  Log::progress(const std::string &message)
  {
    last_line = seconds();
    if (progress_stream != nullptr)
      *progress_stream << fmt::format("[{:6.2f} s] {}", last_line, message) << std::endl;
  }

  void
  Log::heartbeat(const std::string &message)
  {
    constexpr double patience = 2; // seconds
    if (seconds() > last_line + patience)
      progress(message);
  }

  void
  Log::warn(const std::string &message)
  {
    if (std::count(given_warnings.begin(), given_warnings.end(), message) > 0)
      return;
    given_warnings.push_back(message);
    if (warning_stream != nullptr)
      *warning_stream << "warning: " << message << std::endl;
  }

  double
  Log::lap()
  {
    const double now = seconds();
    return now - std::exchange(last_lap, now);
  }

  double
  Log::seconds() const
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
  }
} // namespace nacre
