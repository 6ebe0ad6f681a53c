#pragma once

#include <nacre/input/deck/connections.h>

#include <string_view>

namespace nacre::decks::nastran
{
  /// An entry of the bulk data, in capitals. Its fields are numbered from 0, which is the
  /// one after its name, and each line in small fields holds eight. Whatever reads a
  /// field throws an input error if it is malformed.
  struct Card
  {
    /// A field beyond the last is blank.
    std::string_view
    text(const std::size_t i) const
    {
      return i < fields.size() ? fields[i] : std::string_view();
    }

    bool
    has(const std::size_t i) const
    {
      return !text(i).empty();
    }

    bool
    is_integer(std::size_t i) const;

    bool
    is_word(const std::size_t i) const
    {
      return has(i) && text(i)[0] >= 'A' && text(i)[0] <= 'Z';
    }

    double
    real(std::size_t i, double if_blank = 0) const;

    Vector3
    vector(const std::size_t first) const
    {
      return {real(first), real(first + 1), real(first + 2)};
    }

    /// A whole number that is not negative.
    std::size_t
    id(std::size_t i) const;

    std::size_t
    id(const std::size_t i, const std::size_t if_blank) const
    {
      return has(i) ? id(i) : if_blank;
    }

    /// Digits from 1 to 6. A blank or 0 is none.
    Components
    components(std::size_t i) const;

    /// A single digit, as an index from 0. A scalar point's blank or 0 counts as 1.
    unsigned int
    component(std::size_t i) const;

    /// A run of numbers. A single number is a run too, but unlike the members of a longer
    /// one, it must exist.
    struct Range
    {
      std::size_t first;
      std::size_t last;
      std::size_t step = 1;
    };

    /// The numbers in the fields from `first` on, with THRU and BY. They end before
    /// `end`, or at a field that is no whole number.
    std::vector<Range>
    ranges(std::size_t first, std::size_t end = ~std::size_t(0)) const;

    /// Its name and its number, as in "CBAR 17".
    std::string
    title() const;

    Error
    error(const std::string &cause) const;

    std::string_view name;
    std::vector<std::string_view> fields;
    Source source;
  };
} // namespace nacre::decks::nastran
