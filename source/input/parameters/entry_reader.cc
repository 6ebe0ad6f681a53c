#include <nacre/base/text.h>
#include <nacre/input/parameters/entry_reader.h>

#include <boost/algorithm/string.hpp>

#include <cmath>
#include <filesystem>

namespace nacre
{
  EntryReader::EntryReader(Subsection &subsection,
                           const SubsectionSchema &declared,
                           const Definitions &definitions)
    : definitions(definitions)
    , subsection(subsection)
    , declared(declared)
    , path(declared.holds_named_items ? declared.name + "/" + subsection.name
                                      : declared.name)
  {
  }

  Origin
  EntryReader::origin() const
  {
    return located(subsection.source.origin(), path);
  }

  Origin
  EntryReader::origin(const std::string &key) const
  {
    const Entry *entry = find_named(subsection.entries, key);
    return located((entry != nullptr ? entry->source : subsection.source).origin(),
                   path.empty() ? key : path + "/" + key);
  }

  bool
  EntryReader::has(const std::string &key) const
  {
    return find_named(subsection.entries, key) != nullptr;
  }

  std::string
  EntryReader::one_of(const std::vector<std::string> &keys) const
  {
    std::string given;
    for (const std::string &key : keys)
      if (has(key))
        {
          if (!given.empty())
            throw input_error(
              origin(key),
              fmt::format("'{}' is set as well. Keep one of the two.", given));
          given = key;
        }
    return given;
  }

  std::string
  EntryReader::text(const std::string &key)
  {
    read_keys.insert(key);
    if (!has(key))
      {
        const EntrySchema &entry = *find_named(declared.entries, key);
        if (entry.default_value.empty())
          throw input_error(origin(),
                            fmt::format("'{0}' is missing. Add 'set {0} = ...'.", key));
        subsection.set({key, entry.default_value, subsection.source});
      }
    return find_named(subsection.entries, key)->value;
  }

  std::vector<std::string>
  EntryReader::list(const std::string &key)
  {
    const std::string value = text(key);
    std::vector<std::string> items = split_list(value, origin(key));
    if (items.empty())
      throw input_error(origin(key), "the list is empty. Fill it in.");
    return items;
  }

  std::vector<std::string>
  EntryReader::components(const std::string &key, const std::size_t count)
  {
    std::vector<std::string> parts = list(key);
    if (count != 0 && parts.size() != count)
      throw input_error(origin(key),
                        fmt::format("'{:.200}' has {} value{}, but needs {}. Commas and "
                                    "semicolons separate values; decimals take a point.",
                                    text(key),
                                    parts.size(),
                                    parts.size() == 1 ? "" : "s",
                                    count));
    return parts;
  }

  std::size_t
  EntryReader::choice(const std::string &key, const std::vector<std::string> &options)
  {
    const std::string value = text(key);
    for (std::size_t i = 0; i < options.size(); ++i)
      if (same_name(value, options[i]))
        return i;
    throw input_error(origin(key), unknown_name("value", value, options));
  }

  std::pair<std::size_t, std::vector<double>>
  EntryReader::word_and_numbers(const std::string &key,
                                const std::string &kind,
                                const std::vector<std::string> &words)
  {
    const std::string value = text(key);
    const std::size_t end = std::min(value.find_first_of(" \t,;:"), value.size());
    const auto word =
      std::find_if(words.begin(), words.end(), [&](const std::string &known) {
        return same_name(known, value.substr(0, end));
      });
    if (word == words.end())
      throw input_error(origin(key), unknown_name(kind, value.substr(0, end), words));
    std::vector<double> values;
    for (const std::string &item : split_list(
           boost::trim_left_copy_if(value.substr(end), boost::is_any_of(" \t,;:")),
           origin(key)))
      values.push_back(parse_number(item, definitions, origin(key)));
    return {word - words.begin(), values};
  }

  double
  EntryReader::number(const std::string &key)
  {
    return numbers(key, 1).front();
  }

  std::vector<double>
  EntryReader::numbers(const std::string &key, const std::size_t count)
  {
    std::vector<double> values;
    for (const std::string &part : components(key, count))
      values.push_back(parse_number(part, definitions, origin(key)));
    return values;
  }

  unsigned int
  EntryReader::integer(const std::string &key, const WholeRange &range)
  {
    return integers(key, 1, range).front();
  }

  std::vector<unsigned int>
  EntryReader::integers(const std::string &key,
                        const std::size_t count,
                        const WholeRange &range)
  {
    std::vector<unsigned int> values;
    for (const double value : numbers(key, count))
      values.push_back(range.checked(value, origin(key)));
    return values;
  }

  Vector3
  EntryReader::point(const std::string &key)
  {
    const std::vector<double> x = numbers(key, 3);
    return {x[0], x[1], x[2]};
  }

  std::string
  EntryReader::file(const std::string &key, const std::string &case_file)
  {
    namespace fs = std::filesystem;
    const fs::path name = boost::trim_copy_if(text(key), boost::is_any_of("\""));
    Entry &entry = *find_named(subsection.entries, key);
    // On the command line, a path is first tried from the working directory.
    const bool in_file = entry.source.line != 0;
    std::error_code ignored;
    const fs::path found =
      !in_file && fs::exists(name, ignored)
        ? name
        : fs::path(in_file ? entry.source.file() : case_file).parent_path() / name;
    entry.value = fs::absolute(found).string();
    return found.string();
  }

  std::vector<double>
  EntryReader::factors(const std::string &key, const std::vector<std::string> &terms)
  {
    const std::string sum = text(key);
    return parse_factors(sum, terms, definitions, origin(key));
  }

  Field
  EntryReader::field(const std::string &key)
  {
    return fields(key, 1).front();
  }

  std::vector<Field>
  EntryReader::fields(const std::string &key,
                      const std::size_t count,
                      const std::string &variables)
  {
    std::vector<Field> values;
    for (const std::string &part : components(key, count))
      values.push_back(parse_field(part, variables, definitions, origin(key)));
    return values;
  }

  VectorField
  EntryReader::vector_field(const std::string &key, const std::string &variables)
  {
    const std::vector<Field> f = fields(key, 3, variables);
    return {f[0], f[1], f[2]};
  }

  void
  EntryReader::refuse_unread(const std::string &context) const
  {
    for (const Entry &entry : subsection.entries)
      if (read_keys.count(entry.name) == 0)
        throw input_error(origin(entry.name),
                          fmt::format("it has no effect {}.", context));
  }
} // namespace nacre
