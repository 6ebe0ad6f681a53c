#include <nacre/base/text.h>
#include <nacre/input/deck/refusals.h>

#include <algorithm>
#include <tuple>

namespace nacre::decks
{
  void
  Refusals::add(const Source &source, const std::string &what)
  {
    constexpr std::size_t most = 200;
    if (items.size() < most &&
        std::none_of(items.begin(), items.end(), [&](const auto &item) {
          return item.first == what;
        }))
      items.emplace_back(what, source);
  }

  void
  Refusals::raise(const std::string &file, const std::string &remark) const
  {
    auto sorted = items;
    std::stable_sort(sorted.begin(), sorted.end(), [](const auto &a, const auto &b) {
      return std::tie(a.second.file(), a.second.line) <
             std::tie(b.second.file(), b.second.line);
    });
    std::string list;
    for (const auto &[what, source] : sorted)
      list += fmt::format("\n  {}: {}", source.origin(), what);
    if (!items.empty())
      throw input_error(
        file,
        "nacre does not model the following. "
        "Remove or replace each; doc/abaqus.md and doc/nastran.md list what is read." +
          list + remark);
  }
} // namespace nacre::decks
