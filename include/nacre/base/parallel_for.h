#pragma once

#include <functional>

namespace nacre
{
  /// Calls `body` for 0, …, n − 1 on this rank's threads, at least `grain` calls at a
  /// time.
  void
  parallel_for(std::size_t n,
               unsigned int grain,
               const std::function<void(std::size_t)> &body);

  /// The same. If several calls throw, it is the first in order whose exception comes
  /// through, so that a message does not depend on the threads.
  void
  parallel_for_in_order(std::size_t n,
                        unsigned int grain,
                        const std::function<void(std::size_t)> &body);

  /// The same as parallel_for(), one call at a time, while the calling thread first does
  /// `serial`.
  void
  parallel_for_beside(const std::function<void()> &serial,
                      std::size_t n,
                      const std::function<void(std::size_t)> &body);
} // namespace nacre
