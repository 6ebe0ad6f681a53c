#include <nacre/base/parallel_for.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <atomic>
#include <future>
#include <mutex>

namespace nacre
{
  void
  parallel_for(const std::size_t n,
               const unsigned int grain,
               const std::function<void(std::size_t)> &body)
  {
    const auto run = [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        body(i);
    };
    if (n <= grain || dealii::MultithreadInfo::n_threads() == 1)
      return run(0, n);
    dealii::parallel::apply_to_subranges(std::size_t(0), n, run, grain);
  }

  void
  parallel_for_in_order(const std::size_t n,
                        const unsigned int grain,
                        const std::function<void(std::size_t)> &body)
  {
    std::atomic<std::size_t> first_failed = n;
    std::exception_ptr failure;
    std::mutex mutex;
    parallel_for(n, grain, [&](const std::size_t i) {
      try
        {
          if (i < first_failed)
            body(i);
        }
      catch (...)
        {
          if (const std::lock_guard lock(mutex); i < first_failed)
            {
              first_failed = i;
              failure = std::current_exception();
            }
        }
    });
    if (failure)
      std::rethrow_exception(failure);
  }

  void
  parallel_for_beside(const std::function<void()> &serial,
                      const std::size_t n,
                      const std::function<void(std::size_t)> &body)
  {
    std::atomic<std::size_t> next = 0;
    const auto run = [&] {
      for (std::size_t i = next++; i < n; i = next++)
        body(i);
    };
    std::vector<std::future<void>> others;
    for (unsigned int thread = 1; thread < dealii::MultithreadInfo::n_threads(); ++thread)
      others.push_back(std::async(std::launch::async, run));
    serial();
    run();
    for (std::future<void> &other : others)
      other.get();
  }
} // namespace nacre
