#pragma once

#include <chrono>
#include <iosfwd>
#include <string>
#include <vector>

namespace nacre
{
  /// Tells the user how a run goes, and keeps its warnings for the results.
  class Log
  {
  public:
    /// A null stream is not written to. Ranks other than the first pass two of them.
    explicit Log(std::ostream *progress_stream = nullptr,
                 std::ostream *warning_stream = nullptr);

    /// A log that goes on with this one's progress and times, but only collects its
    /// warnings. It is for work that may be thrown away.
    Log
    tentative() const;

    /// Gives the warnings of a tentative log, and goes on from its last lap.
    void
    adopt(const Log &other);

    /// One line, stamped with seconds().
    void
    progress(const std::string &message);

    /// As progress(), but only if the log has been silent for a while.
    void
    heartbeat(const std::string &message);

    /// Call on all ranks alike. A repeated warning counts once.
    void
    warn(const std::string &message);

    const std::vector<std::string> &
    warnings() const
    {
      return given_warnings;
    }

    /// Wall time since the log was made.
    double
    seconds() const;

    /// Wall time since the last call.
    double
    lap();

  private:
    std::ostream *progress_stream;
    std::ostream *warning_stream;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    double last_line = 0;
    double last_lap = 0;
    std::vector<std::string> given_warnings;
  };
} // namespace nacre
