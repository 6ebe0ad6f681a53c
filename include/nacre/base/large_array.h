#pragma once

#include <cstdlib>
#include <memory>

namespace nacre
{
  using LargeArray = std::unique_ptr<double[], void (*)(void *)>; // NOLINT(*-c-arrays)

  /// Memory that is not initialized. The system is asked for huge pages, since the first
  /// touch of small pages takes about as long as a factorization's work on them.
  LargeArray
  allocate_large(std::size_t size);
} // namespace nacre
