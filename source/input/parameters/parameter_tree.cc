#include <nacre/base/text.h>
#include <nacre/input/parameters/parameter_tree.h>
#include <nacre/input/text_file.h>

#include <boost/algorithm/string/trim.hpp>

#include <algorithm>

namespace nacre
{
  namespace
  {
    /// Returns `text` on one line, in a form that results.json and used.prm can hold.
    std::string
    storable(std::string text, const Source &source)
    {
      if (!is_utf8(text))
        throw input_error(source.origin(),
                          "this line is not valid UTF-8. Save the file as UTF-8.");
      std::replace_if(
        text.begin(), text.end(), [](const unsigned char c) { return c < ' '; }, ' ');
      boost::trim(text);
      if (text.find('#') != std::string::npos || (!text.empty() && text.back() == '\\'))
        throw input_error(
          source.origin(),
          fmt::format("'{}' holds a # or ends in a backslash. Remove it.", text));
      return text;
    }
  } // namespace

  Subsection *
  Subsection::find(const std::string &subsection_name) const
  {
    const auto found = index.find(folded(subsection_name));
    return found == index.end() ? nullptr : found->second;
  }

  Subsection &
  Subsection::enter(const std::string &subsection_name, const Source &where)
  {
    const std::string clean_name = storable(subsection_name, where);
    if (clean_name.empty() || clean_name.find('/') != std::string::npos)
      throw input_error(where.origin(),
                        "a subsection needs a name, and one without a slash.");
    Subsection *&known = index[folded(clean_name)];
    if (known == nullptr)
      known = &subsections.emplace_back(clean_name, where);
    return *known;
  }

  void
  Subsection::set(const Entry &entry)
  {
    const Entry clean{storable(entry.name, entry.source),
                      storable(entry.value, entry.source),
                      entry.source};
    Entry *known = find_named(entries, clean.name);
    if (known == nullptr)
      entries.push_back(clean);
    else if (known->source.file() == clean.source.file() && clean.source.line != 0)
      throw input_error(clean.source.origin(),
                        fmt::format("'{}' is already set in line {}. Remove one of the "
                                    "two, or give their subsections different names.",
                                    clean.name,
                                    known->source.line));
    else
      *known = clean;
  }

  void
  Subsection::set_by_path(const std::string &assignment)
  {
    const Source where{fmt::format("--set \"{}\"", assignment)};
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw input_error(where.origin(),
                        "there is no '='. Write --set \"Discretization/Degree=5\".");

    Subsection *subsection = this;
    std::size_t begin = 0;
    for (std::size_t slash = 0; (slash = assignment.find('/', begin)) < equals;
         begin = slash + 1)
      subsection = &subsection->enter(assignment.substr(begin, slash - begin), where);
    subsection->set(
      {assignment.substr(begin, equals - begin), assignment.substr(equals + 1), where});
  }
} // namespace nacre
