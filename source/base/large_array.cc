#include <nacre/base/large_array.h>

#include <sys/mman.h>

#include <new>

namespace nacre
{
  LargeArray
  allocate_large(const std::size_t size)
  {
    constexpr std::size_t huge_page = std::size_t(1) << 21U;
    const std::size_t bytes = sizeof(double) * size + 1;
    void *memory = nullptr;
    if (posix_memalign(&memory, bytes > huge_page ? huge_page : 64, bytes) != 0)
      throw std::bad_alloc();
    if (bytes > huge_page)
      madvise(memory, bytes, MADV_HUGEPAGE);
    return {static_cast<double *>(memory), std::free};
  }
} // namespace nacre
