#pragma once

#include <nacre/input/deck/refusals.h>

#include <filesystem>
#include <map>
#include <vector>

namespace nacre::decks::abaqus
{
  /// A line of data. All text of a deck is taken in capitals. A large deck has millions
  /// of lines, so the fields are kept as one string.
  class Line
  {
  public:
    Line(const std::vector<std::string> &fields, const Source &source);

    std::size_t
    size() const;

    std::vector<std::string>
    fields() const;

    /// Returns the field `i`, or an empty string if the line has fewer fields.
    std::string
    field(std::size_t i) const;

    /// Reads the field `i` as a number. An empty field is 0.
    double
    number(std::size_t i) const;

    /// Reads the field `i` as a positive whole number, such as the label of a node.
    std::size_t
    label(std::size_t i) const;

    Error
    error(const std::string &message) const
    {
      return input_error(source.origin(), message);
    }

    Source source;

  private:
    /// Each field ends in a line feed.
    std::string text;
  };

  /// A keyword with its options and its lines of data. Blanks are removed from the names
  /// of the keyword and of its options.
  struct Keyword
  {
    bool
    has(const std::string &option) const
    {
      return options.count(option) > 0;
    }

    std::string
    option(const std::string &option, const std::string &otherwise = "") const;
    std::string
    required(const std::string &option) const;

    /// Reads an option as a number. One that is missing is 0.
    double
    number(const std::string &key) const
    {
      return Line({option(key)}, source).number(0);
    }

    /// Returns the line of data `i`. It is an input error if the keyword has fewer lines.
    const Line &
    line(std::size_t i) const;

    std::string name;
    /// The keyword as the user wrote it, but in capitals. Messages show this.
    std::string title;
    std::map<std::string, std::string> options;
    std::vector<Line> lines;
    Source source;
    /// Whether its options go on in a second line.
    bool is_continued = false;
  };

  std::string
  without_blanks(std::string text);

  bool
  has_keyword(const std::vector<Keyword> &keywords, const std::string &name);

  /// Splits a deck into its keywords. It follows *INCLUDE, and the option INPUT of
  /// keywords whose data may lie in another file.
  std::vector<Keyword>
  read_keywords(const std::filesystem::path &path, const Origin &named_by);

  /// Adds the ways to refuse a keyword or some of its options.
  class KeywordRefusals : public Refusals
  {
  public:
    using Refusals::add;

    void
    add(const Keyword &keyword, const std::string &what = "")
    {
      add(keyword.source, keyword.title + (what.empty() ? "" : ", " + what));
    }

    /// Refuses each option that is none of `known`. An entry "A=B" admits only that
    /// value, whose blanks do not count. True if no option is refused.
    bool
    allow(const Keyword &keyword, const std::vector<std::string> &known);
  };
} // namespace nacre::decks::abaqus
