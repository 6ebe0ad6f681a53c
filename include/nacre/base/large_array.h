#pragma once

#include <cstdlib>
#include <memory>

namespace nacre
{
  using LargeArray = std::unique_ptr<double[], void (*)(void *)>; // NOLINT(*-c-arrays)

  /// Memory that is not initialized. The system is asked for huge pages, which spare most
  /// of the page faults of a large factorization.
  LargeArray
  allocate_large(std::size_t size);
} // namespace nacre
