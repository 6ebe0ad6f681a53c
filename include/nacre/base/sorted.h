#pragma once

#include <algorithm>
#include <vector>

namespace nacre
{
  template <typename T>
  void
  sort_and_unique(std::vector<T> &values)
  {
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
  }
} // namespace nacre
