#pragma once

#include <nacre/input/source.h>

#include <list>
#include <string>
#include <unordered_map>

// The parameters as a user typed them. dealii::ParameterHandler cannot take this role: it
// forgets the line of an entry, minds letter case, and must know all names beforehand.
namespace nacre
{
  struct Entry
  {
    std::string name;
    std::string value;
    Source source;
  };

  class Subsection
  {
  public:
    explicit Subsection(std::string name = "", Source source = {})
      : name(std::move(name))
      , source(source)
    {
    }

    // The index points into `subsections`, so a tree can be moved but not copied.
    Subsection(Subsection &&) = default;
    Subsection &
    operator=(Subsection &&) = default;

    /// Returns the subsection of that name, or null if there is none.
    Subsection *
    find(const std::string &subsection_name) const;

    /// Returns the subsection of that name, and adds it first if it is new.
    Subsection &
    enter(const std::string &subsection_name, const Source &where);

    /// Adds an entry, or overrides an entry from another file. Setting the same entry
    /// twice in one file is an error.
    void
    set(const Entry &entry);

    /// Applies "Discretization/Degree=5", the argument of --set.
    void
    set_by_path(const std::string &assignment);

    std::string name;
    Source source;
    std::list<Entry> entries;
    /// Only enter() may add to these.
    std::list<Subsection> subsections;

  private:
    std::unordered_map<std::string, Subsection *> index;
  };
} // namespace nacre
