#include <nacre/base/text.h>
#include <nacre/input/parameters/expression.h>
#include <nacre/input/parameters/schema.h>
#include <nacre/input/stored/format.h>
#include <nacre/input/stored/migration.h>
#include <nacre/input/stored/partners.h>
#include <nacre/input/stored/released_items.h>

#include <set>

namespace nacre::stored
{
  namespace
  {
    bool
    may_name_places(const Entry &entry)
    {
      return entry.name == "Region" || entry.name == "Edges" || entry.name == "Points" ||
             entry.name == "To";
    }

    std::vector<std::string>
    list_of(const Entry &entry)
    {
      return split_list(entry.value, entry.source.origin());
    }

    /// Whether the entry tells how the lowering has joined an item to the rest, rather
    /// than a value of the deck. Today's lowering may do that in another way.
    bool
    is_structural(const Subsection &item, const std::string &key)
    {
      const bool is_made_up = item.name.rfind("node added ", 0) == 0 ||
                              item.name.rfind("seam at node ", 0) == 0;
      return is_place_key(key) || key == "To" || key == "Node" || key == "On shell" ||
             (is_made_up && (key == "Point" || key == "Gap"));
    }

    /// Whether `old` names wholly other nodes or beams of the deck than `fresh`, which no
    /// change to the lowering would do.
    bool
    names_others(const Entry &old, const Entry &fresh)
    {
      const std::vector<std::string> names = list_of(fresh);
      const std::set<std::string> known(names.begin(), names.end());
      const std::vector<std::string> given = list_of(old);
      return (old.value + fresh.value).find("node added") == std::string::npos &&
             std::none_of(given.begin(), given.end(), [&](const std::string &name) {
               return known.count(name) > 0;
             });
    }

    /// Whether `text` holds `name`, and not just a longer number that starts like it.
    bool
    mentions(const std::string &text, const std::string &name)
    {
      for (std::size_t at = 0; (at = text.find(name, at)) != std::string::npos;)
        if (at += name.size(); std::isdigit(static_cast<unsigned char>(text[at])) == 0)
          return true;
      return false;
    }

    /// Whether today's reading gives an item another form, in which its entries mean
    /// something else: a beam that has moved to an edge, or a coupling that leads from
    /// its other end.
    bool
    is_reshaped(const Subsection &old, const Subsection &fresh)
    {
      return (!value_of(old, "Line").empty() && !value_of(fresh, "Edges").empty()) ||
             (value_of(old, "Node") != value_of(fresh, "Node") &&
              !value_of(old, "Node").empty() &&
              mentions(value_of(fresh, "Nodes"), value_of(old, "Node")));
    }

    /// Returns the 'Mesh weights' that stand for the 'Nodes' and 'Weights' of a coupling.
    Entry
    as_mesh_weights(const Entry &nodes, const Entry &weights)
    {
      std::vector<std::string> names = list_of(nodes);
      const std::vector<std::string> shares = list_of(weights);
      if (shares.size() != names.size())
        throw input_error(weights.source.origin(),
                          "give one weight for each of the Nodes.");
      for (std::size_t i = 0; i < names.size(); ++i)
        names[i] = names[i].substr(names[i].find(' ') + 1) + " : " + shares[i];
      return {"Mesh weights", join(names), weights.source};
    }

    std::string
    some_of(const std::vector<std::string> &names)
    {
      constexpr std::size_t n_shown = 12;
      return names.size() <= n_shown
               ? join(names)
               : fmt::format("{} and {} more",
                             join({names.begin(), names.begin() + n_shown}),
                             names.size() - n_shown);
    }

    class Migration
    {
    public:
      Migration(const Subsection &old, const Subsection &fresh)
        : result("", old.source)
        , old(old)
        , fresh(fresh)
        , is_first_release(value_of(*old.find("Geometry"), "Dialect").empty())
      {
        for (const Subsection &kind : old.subsections)
          match(kind);
        for (const auto &[item, partner] : partners)
          taken.insert(partner);
        identify_places();

        result.entries = old.entries;
        for (const Subsection &kind : old.subsections)
          carry(kind);
        keep_named_nodes();
        for (const Subsection &kind : fresh.subsections)
          add_rest(kind);
      }

      Subsection result;
      /// The paths of the overrides, and of the items and entries that differ in other
      /// ways.
      std::vector<std::string> kept, replaced, added, left_out;

    private:
      static Error
      refusal(const Source &source, const std::string &cause)
      {
        return input_error(
          source.origin(),
          fmt::format("an earlier release wrote this file without the members of its "
                      "places, and {}. Run the deck itself, and give your changes with "
                      "--set.",
                      cause));
      }

      void
      match(const Subsection &kind)
      {
        const Subsection *today = fresh.find(kind.name);
        Items items;
        std::size_t index = 0;
        for (const Subsection &item : kind.subsections)
          if (is_of_deck(kind.name, item, index++) ||
              (today != nullptr && !is_numbered(kind.name) &&
               today->find(item.name) != nullptr))
            of_deck.insert(items.emplace_back(&item));
        if (today != nullptr)
          find_partners(items, *today, partners);
        for (const Subsection *item : items)
          if (const auto partner = partners.find(item);
              partner != partners.end() && is_reshaped(*item, *partner->second))
            partners.erase(partner);
      }

      /// Finds today's name for each old place. The releases numbered the places in turn,
      /// so an item whose number is out of turn has been given the place of another.
      void
      identify_places()
      {
        std::vector<std::pair<const Subsection *, const Entry *>> slots;
        for (const char *name : {"Sections",
                                 "Beams",
                                 "Couplings",
                                 "Masses",
                                 "Springs",
                                 "Ties",
                                 "Loads",
                                 "Supports"})
          if (const Subsection *kind = old.find(name))
            for (const Subsection &item : kind->subsections)
              for (const Entry &entry : item.entries)
                if (of_deck.count(&item) > 0 &&
                    (may_name_places(entry) || entry.name == "Point"))
                  slots.emplace_back(&item, &entry);

        // A gap among rising numbers is an item that has been deleted by hand.
        std::size_t n_gaps = 0;
        bool is_in_turn = true;
        std::vector<std::size_t> numbers;
        for (const auto &[item, entry] : slots)
          {
            const std::size_t next = numbers.size() + n_gaps + 1;
            const std::size_t given = place_number(entry->value);
            is_in_turn = is_in_turn && (given == 0 || given >= next);
            n_gaps += given > next ? given - next : 0;
            numbers.push_back(std::max(given, next));
          }
        n_deleted = is_in_turn ? n_gaps : 0;
        for (std::size_t i = 0; i < slots.size(); ++i)
          {
            const auto &[item, entry] = slots[i];
            const std::size_t number = is_in_turn ? numbers[i] : i + 1;
            if (place_number(entry->value) == number)
              own_places.insert(entry);
            if (const auto partner = partners.find(item); partner != partners.end())
              places[number] = value_of(*partner->second, entry->name);
          }
      }

      bool
      is_override(const std::string &kind,
                  const Subsection &item,
                  const Entry &entry) const
      {
        return may_name_places(entry) ? own_places.count(&entry) == 0
                                      : is_typed(kind, item, entry);
      }

      /// Puts an entry of the user into the result, with today's names of its places.
      void
      put(Entry entry, Subsection &into)
      {
        if (may_name_places(entry))
          {
            std::vector<std::string> names = list_of(entry);
            for (std::string &name : names)
              if (const std::size_t number = place_number(name); number > 0)
                {
                  if (places[number].empty())
                    throw refusal(
                      entry.source,
                      fmt::format("it is not certain what '{}' stood for", name));
                  name = places[number];
                }
            entry.value = join(names);
          }
        if (entry.value.find("node ") != std::string::npos)
          named_nodes += entry.value + "\n";
        if (Entry *known = find_named(into.entries, entry.name))
          *known = entry;
        else
          into.entries.push_back(entry);
      }

      /// Applies to `into`, which holds today's entries, what the user has changed in
      /// `item`.
      void
      merge(const std::string &kind, const Subsection &item, Subsection &into)
      {
        const bool is_setting = !find_named(schema(), kind)->holds_named_items;
        const std::string path = (is_setting ? kind : kind + "/" + item.name) + "/";
        const bool has_place = place_of(item) != nullptr;
        into.entries.remove_if([&](const Entry &entry) {
          const bool is_removed = was_written(entry.name, is_first_release) &&
                                  (is_setting || entry.name != "Shear") &&
                                  find_named(item.entries, entry.name) == nullptr &&
                                  !(has_place && is_place_key(entry.name));
          if (is_removed)
            kept.push_back(path + entry.name + " (removed)");
          return is_removed;
        });

        for (const Entry &given : item.entries)
          {
            const Entry *nodes = find_named(item.entries, "Nodes");
            const bool is_weights = given.name == "Weights" && nodes != nullptr &&
                                    !value_of(into, "Mesh weights").empty();
            const Entry entry = is_weights ? as_mesh_weights(*nodes, given) : given;
            const Entry *today = find_named(into.entries, entry.name);
            const bool is_same = today != nullptr && !may_name_places(entry) &&
                                 comparable(today->value) == comparable(entry.value);
            if (is_structural(item, given.name) && !is_override(kind, item, given) &&
                (today == nullptr || may_name_places(entry) || entry.name == "On shell" ||
                 !names_others(entry, *today)))
              {
                if (today == nullptr || !(is_same || may_name_places(entry)))
                  replaced.push_back(path + entry.name);
                continue;
              }
            if (is_same && !is_setting)
              continue;
            if (!is_setting && (today != nullptr || !is_default(kind, entry)))
              kept.push_back(path + entry.name);
            if (&given == place_of(item))
              into.entries.remove_if(
                [](const Entry &own) { return is_place_key(own.name); });
            put(entry, into);
          }
      }

      void
      carry(const Subsection &kind)
      {
        Subsection &all = result.enter(kind.name, kind.source);
        if (const Subsection *today = fresh.find(kind.name))
          all.entries = today->entries;
        if (!find_named(schema(), kind.name)->holds_named_items)
          merge(kind.name, kind, all);
        for (const Subsection &item : kind.subsections)
          if (const auto partner = partners.find(&item); partner != partners.end())
            {
              // The old name stays, since results and checks refer to it.
              Subsection &into = all.enter(item.name, item.source);
              into.entries = partner->second->entries;
              merge(kind.name, item, into);
            }
          else if (of_deck.count(&item) == 0)
            copy(kind.name, item);
          else
            give_up(kind.name, item);
      }

      void
      copy(const std::string &kind, const Subsection &item)
      {
        Subsection &into = result.find(kind)->enter(item.name, item.source);
        for (const Entry &entry : item.entries)
          put(entry, into);
        kept.push_back(kind + "/" + item.name);
      }

      /// Leaves out an item that today's reading has in another form.
      void
      give_up(const std::string &kind, const Subsection &item)
      {
        for (const Entry &entry : item.entries)
          if (is_override(kind, item, entry))
            throw refusal(entry.source,
                          fmt::format("today's reading of the deck has no item that is "
                                      "certain to be {}/{}, whose '{}' you have changed",
                                      kind,
                                      item.name,
                                      entry.name));
        if (kind != "Nodes")
          replaced.push_back(kind + "/" + item.name);
        for (const Entry &entry : item.entries)
          if (kind == "Loads" && !entry.value.empty())
            keys_given_up.insert(entry.name);
      }

      /// The user's items may name nodes that today's reading no longer needs.
      void
      keep_named_nodes()
      {
        const Subsection *nodes = old.find("Nodes");
        if (nodes == nullptr)
          return;
        for (const Subsection &node : nodes->subsections)
          if (of_deck.count(&node) > 0 && mentions(named_nodes, node.name))
            {
              const Subsection *today = result.find("Nodes")->find(node.name);
              if (today == nullptr && !value_of(node, "Mesh node").empty())
                copy("Nodes", node);
              else if (today == nullptr || comparable(value_of(*today, "Point")) !=
                                             comparable(value_of(node, "Point")))
                throw refusal(node.source,
                              fmt::format("your changes name '{}', which today's reading "
                                          "of the deck does not have",
                                          node.name));
            }
      }

      /// Adds the items and settings that only today's reading has.
      void
      add_rest(const Subsection &kind)
      {
        Subsection &all = result.enter(kind.name, kind.source);
        if (old.find(kind.name) == nullptr)
          all.entries = kind.entries;
        for (const Subsection &item : kind.subsections)
          if (taken.count(&item) == 0)
            {
              const std::string path = kind.name + "/" + item.name;
              if (is_left_out(kind.name, item))
                {
                  left_out.push_back(path);
                  continue;
                }
              std::string name = item.name;
              while (all.find(name) != nullptr)
                name += " anew";
              all.enter(name, item.source).entries = item.entries;
              if (kind.name != "Nodes" && kind.name != "Probes")
                added.push_back(path);
            }
      }

      /// Nodal forces and moments may have had any form, but the other loads keep theirs.
      bool
      may_replace_old_load(const Subsection &load) const
      {
        for (const char *key :
             {"Pressure", "Gravity", "Spin", "Temperature", "Temperature difference"})
          if (!value_of(load, key).empty())
            return keys_given_up.count(key) > 0;
        return !keys_given_up.empty();
      }

      /// Whether the old run lacked this item of today's reading by design: the user has
      /// deleted it, it is a load that a step of the first release did not inherit, or it
      /// is an eigenproblem, where the old file has its own Analysis.
      bool
      is_left_out(const std::string &kind, const Subsection &item)
      {
        if (kind == "Eigenproblems" ||
            (is_first_release && kind == "Loads" && !may_replace_old_load(item)))
          return true;
        const Entry *place = place_of(item);
        if (n_deleted == 0 || place == nullptr || place_number(place->value) == 0)
          return false;
        if (++n_found_deleted > n_deleted)
          throw refusal(old.source,
                        "it is not certain which of the deck's items you have deleted");
        return true;
      }

      const Subsection &old;
      const Subsection &fresh;
      const bool is_first_release;
      /// The old items that came from the deck.
      std::set<const Subsection *> of_deck;
      Partners partners;
      std::set<const Subsection *> taken;
      /// Today's name of each old place that is certain to have one, by its number.
      std::map<std::size_t, std::string> places;
      /// The old entries that name the place which the release gave them.
      std::set<const Entry *> own_places;
      std::size_t n_deleted = 0;
      std::size_t n_found_deleted = 0;
      /// The entries of the old loads that have found no partner.
      std::set<std::string> keys_given_up;
      /// The values of the user's entries that may name nodes.
      std::string named_nodes;
    };
  } // namespace

  bool
  needs_migration(const Subsection &tree)
  {
    if (format_of(tree) > 0 || tree.find("Places") != nullptr)
      return false;
    for (const Subsection &kind : tree.subsections)
      for (const Subsection &item : kind.subsections)
        for (const Entry &entry : item.entries)
          if (may_name_places(entry) && place_number(entry.value) > 0)
            return true;
    return false;
  }

  void
  migrate(const Subsection &old, decks::LoweredDeck &deck)
  {
    Migration migration(old, deck.parameters);
    deck.notes.push_back(fmt::format(
      "An earlier release wrote {}, so its deck is read anew{}",
      old.source.file(),
      migration.kept.empty() ? "" : ". Kept from the file: " + some_of(migration.kept)));
    const auto warn = [&](const std::vector<std::string> &paths, const char *text) {
      if (!paths.empty())
        deck.warnings.push_back(
          located(old.source.file(), fmt::format("{}: {}.", text, some_of(paths))));
    };
    warn(migration.replaced,
         "the deck is read in another way today, which takes the place of these, and of "
         "any change that you made to them");
    warn(migration.added, "today's reading of the deck adds these to the stored run");
    warn(
      migration.left_out,
      "a run of the deck itself has these, which the stored run lacked and still lacks");
    deck.parameters = std::move(migration.result);
  }
} // namespace nacre::stored
