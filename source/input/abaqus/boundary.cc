#include <nacre/base/text.h>
#include <nacre/input/abaqus/translation.h>

namespace nacre::decks::abaqus
{
  HeldValues
  held_values(const Boundary &boundary)
  {
    HeldValues values;
    for (const auto &[freedom, held] : boundary)
      values.emplace_hint(values.end(), freedom, HeldValue{held.value, held.source});
    return values;
  }

  void
  read_boundary(Translation &deck,
                const Use &use,
                const Boundary &reached,
                Boundary &boundary)
  {
    static const std::map<std::string, std::string> by_name = {{"ENCASTRE", "123456"},
                                                               {"PINNED", "123"},
                                                               {"XSYMM", "156"},
                                                               {"YSYMM", "246"},
                                                               {"ZSYMM", "345"},
                                                               {"XASYMM", "234"},
                                                               {"YASYMM", "135"},
                                                               {"ZASYMM", "126"}};
    deck.refusals.allow(*use.keyword,
                        {"OP=NEW",
                         "OP=MOD",
                         "TYPE=DISPLACEMENT",
                         "LOADCASE=1",
                         "LOADCASE=2",
                         "AMPLITUDE",
                         "FIXED"});
    std::optional<Scale> scale;
    for (const Line &line : use.keyword->lines)
      {
        std::string directions;
        if (const auto named = by_name.find(line.field(1)); named != by_name.end())
          directions = named->second;
        else if (line.number(1) < 1 || line.number(1) > 6 || line.number(2) > 6)
          deck.refusals.add(line.source,
                            "*BOUNDARY, a degree of freedom other than 1 to 6");
        else if (!line.field(2).empty() && line.label(2) < line.label(1))
          throw line.error(
            "the last degree of freedom is less than the first. Correct it.");
        else
          directions = std::string("123456").substr(
            line.label(1) - 1,
            line.field(2).empty() ? 1 : line.label(2) - line.label(1) + 1);
        const bool is_fixed = use.keyword->has("FIXED");
        const double value = is_fixed ? 0 : line.number(3);
        if (value != 0 && !scale)
          scale = deck.amplitudes.scale(*use.keyword, deck.refusals);
        if (deck.passes_over_node(use.scoped(line.field(0)), "*BOUNDARY"))
          continue;
        const std::vector<unsigned int> nodes = deck.assembly.listed(
          Assembly::Kind::node, use.scoped(line.field(0)), line.source);
        if (nodes.empty())
          deck.warn(fmt::format(
            "the set {:.80} is empty, so its *BOUNDARY holds nothing.", line.field(0)));
        for (const unsigned int node : nodes)
          for (const char direction : directions)
            if (const Boundary::key_type key = deck.freedom(node, direction - '1');
                is_fixed && reached.count(key) > 0)
              boundary[key] = reached.at(key);
            else
              boundary[key] = {value, scale.value_or(Scale()), line.source};
      }
  }

} // namespace nacre::decks::abaqus
