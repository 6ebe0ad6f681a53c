#pragma once

#include <nacre/model/field.h>

#include <vector>

namespace nacre
{
  /// Triangles and quadrilaterals of any order, as a mesh file holds them.
  struct ShellMesh
  {
    /// Stands for a node within an edge that is straight.
    static constexpr unsigned int no_node = ~0U;

    /// What a deck calls a node or an element.
    struct Label
    {
      bool
      operator<(const Label &other) const
      {
        return std::pair(instance, number) < std::pair(other.instance, other.number);
      }

      std::size_t number = 0;
      /// An index into `prefixes`.
      unsigned int instance = 0;

      template <typename Archive>
      void
      serialize(Archive &archive, const unsigned int /*version*/)
      {
        archive &number &instance;
      }
    };

    struct Cell
    {
      /// The file's own.
      std::size_t number = 0;
      unsigned int n_corners = 4;
      unsigned int order = 1;
      /// The corners, anticlockwise about the normal. Then order − 1 on each edge, from
      /// each corner toward the next. Then the inner ones, if there are any, in rows
      /// parallel to the first edge. All are evenly spaced in the reference cell.
      std::vector<unsigned int> nodes;
      /// With `number`, this makes the cell's Label.
      unsigned int instance = 0;

      template <typename Archive>
      void
      serialize(Archive &archive, const unsigned int /*version*/)
      {
        archive &number &n_corners &order &nodes &instance;
      }
    };

    /// A place.
    struct Group
    {
      /// 2 for cells, 1 for edges, 0 for nodes.
      unsigned int dimension = 2;
      /// Either may be empty.
      std::string name;
      std::string number;
      /// Indices of cells, of nodes, or of the two ends of each edge in turn.
      std::vector<unsigned int> members;
      /// Whether what acts on these cells goes by each one's own normal, so that none may
      /// be turned over.
      bool is_sided = false;

      template <typename Archive>
      void
      serialize(Archive &archive, const unsigned int /*version*/)
      {
        archive &dimension &name &number &members &is_sided;
      }
    };

    std::string
    name_of(const Label &label) const
    {
      return prefixes[label.instance] + std::to_string(label.number);
    }

    std::vector<Vector3> nodes;
    std::vector<Cell> cells;
    std::vector<Group> groups;
    /// What the reader has to tell the user.
    std::vector<std::string> warnings;
    /// Only a deck has these: a label for each of its own nodes, which come first.
    std::vector<Label> node_labels = {};
    /// The name of each instance of a part, with a dot.
    std::vector<std::string> prefixes = {""};

    template <typename Archive>
    void
    serialize(Archive &archive, const unsigned int /*version*/)
    {
      archive &nodes &cells &groups &warnings &node_labels &prefixes;
    }
  };
} // namespace nacre
