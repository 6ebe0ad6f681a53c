#pragma once

#include <nacre/base/error.h>
#include <nacre/base/text.h>

#include <map>

namespace nacre
{
  /// Finds the items of a list, such as a model's nodes, by their names.
  class NameIndex
  {
  public:
    /// `kind` is a noun such as "node".
    template <typename Item>
    NameIndex(const std::vector<Item> &items, std::string kind)
      : kind(std::move(kind))
      , names(names_of(items))
    {
      for (unsigned int i = 0; i < names.size(); ++i)
        longest =
          std::max(longest, indices.emplace(folded(names[i]), i).first->first.size());
    }

    /// Throws an input error at `named_by` if there is no such item.
    unsigned int
    find(const std::string &name, const Origin &named_by) const
    {
      const auto found = indices.find(folded(name));
      if (found == indices.end())
        throw input_error(named_by, unknown_name(kind, name, names));
      return found->second;
    }

    const std::vector<std::string> &
    all() const
    {
      return names;
    }

    /// The names that stand in `text` right before a `mark`, in the order of their items.
    std::vector<std::string>
    names_before(const char mark, const std::string &text) const
    {
      const std::string key = folded(text);
      std::map<unsigned int, std::string> found;
      for (std::size_t end = key.find(mark); end != std::string::npos;
           end = key.find(mark, end + 1))
        for (std::size_t length = 1; length <= std::min(end, longest); ++length)
          if (const auto item = indices.find(key.substr(end - length, length));
              item != indices.end())
            found.emplace(item->second, names[item->second]);
      std::vector<std::string> result;
      for (auto &entry : found)
        result.push_back(std::move(entry.second));
      return result;
    }

  private:
    std::string kind;
    std::vector<std::string> names;
    std::map<std::string, unsigned int> indices;
    std::size_t longest = 0;
  };
} // namespace nacre
