#pragma once

#include <nacre/input/parameters/expression.h>
#include <nacre/input/parameters/schema.h>
#include <nacre/model/validate.h>

#include <optional>
#include <set>

namespace nacre
{
  /// Turns the entries of one subsection into values, with errors that name their line.
  /// A default that is used is written into the subsection, so that used.prm records it.
  class EntryReader
  {
  public:
    EntryReader(Subsection &subsection,
                const SubsectionSchema &declared,
                const Definitions &definitions);

    const std::string &
    name() const
    {
      return subsection.name;
    }

    /// Returns the file, line and path of the subsection itself.
    Origin
    origin() const;

    Origin
    origin(const std::string &key) const;

    /// Whether the user gave the entry.
    bool
    has(const std::string &key) const;

    /// Returns the key among `keys` that is given, or an empty string if none is. Giving
    /// two of them is an error.
    std::string
    one_of(const std::vector<std::string> &keys) const;

    std::string
    text(const std::string &key);

    std::vector<std::string>
    list(const std::string &key);

    /// The position of the entry's value among `options`.
    std::size_t
    choice(const std::string &key, const std::vector<std::string> &options);

    /// Reads a value such as "pipe 2, 0.1": the position of its first word among `words`,
    /// and the numbers after that word. `kind` is a noun for the word, such as "profile".
    std::pair<std::size_t, std::vector<double>>
    word_and_numbers(const std::string &key,
                     const std::string &kind,
                     const std::vector<std::string> &words);

    double
    number(const std::string &key);

    std::vector<double>
    numbers(const std::string &key, std::size_t count);

    unsigned int
    integer(const std::string &key, const WholeRange &range);

    /// Reads `count` whole numbers. A `count` of 0 admits a list of any length.
    std::vector<unsigned int>
    integers(const std::string &key, std::size_t count, const WholeRange &range);

    Vector3
    point(const std::string &key);

    /// A file that the entry names. The entry becomes its full path, which holds wherever
    /// used.prm lies.
    std::string
    file(const std::string &key, const std::string &case_file);

    /// The factors of `terms` in a sum such as "1.35*dead + snow".
    std::vector<double>
    factors(const std::string &key, const std::vector<std::string> &terms);

    Field
    field(const std::string &key);

    std::vector<Field>
    fields(const std::string &key,
           std::size_t count,
           const std::string &variables = "xyz");

    VectorField
    vector_field(const std::string &key, const std::string &variables = "xyz");

    /// Refuses any entry that was given but not read, as it would have no effect.
    /// `context` completes "it has no effect ...".
    void
    refuse_unread(const std::string &context) const;

    const Definitions &definitions;

  private:
    std::vector<std::string>
    components(const std::string &key, std::size_t count);

    Subsection &subsection;
    const SubsectionSchema &declared;
    std::string path;
    std::set<std::string> read_keys;
  };
} // namespace nacre
