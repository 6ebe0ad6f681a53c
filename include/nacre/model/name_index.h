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
        indices.emplace(folded(names[i]), i);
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

  private:
    std::string kind;
    std::vector<std::string> names;
    std::map<std::string, unsigned int> indices;
  };
} // namespace nacre
