#include <nacre/linalg/schwarz/clusters.h>
#include <nacre/linalg/schwarz/patches.h>

#include <set>

namespace nacre
{
  namespace
  {
    namespace mpi = dealii::Utilities::MPI;
    constexpr std::size_t cells_per_group = 16;

    /// The unknowns that only the group and the layer of cells around it see.
    Patch
    grow(const Cluster &group, const OverlapMatrix &matrix)
    {
      std::set<int> core;
      for (const unsigned int cell : group)
        core.insert(matrix.cell_blocks()[cell].begin(), matrix.cell_blocks()[cell].end());
      std::set<int> grown;
      for (const int block : core)
        if (!matrix.blocks()[block].is_hub())
          grown.insert(matrix.blocks()[block].neighbours.begin(),
                       matrix.blocks()[block].neighbours.end());

      Patch patch;
      for (const int block : grown)
        {
          const std::vector<int> &neighbours = matrix.blocks()[block].neighbours;
          if (!matrix.blocks()[block].is_hub() &&
              std::all_of(neighbours.begin(), neighbours.end(), [&](const int other) {
                return grown.count(other) > 0 ||
                       (other >= 0 && matrix.blocks()[other].is_hub());
              }))
            patch.push_back(block);
        }
      return patch;
    }

    /// A number on each unknown. Patches leave it on the unknowns that they are coupled
    /// to.
    class Marks
    {
    public:
      explicit Marks(const OverlapMatrix &matrix)
        : matrix(matrix)
        , marks(matrix.n_local())
      {
      }

      void
      leave(const Patch &patch, const double mark)
      {
        for (const int block : patch)
          for (const int column : matrix.blocks()[block].columns)
            marks[column] = std::max(marks[column], mark);
      }

      double
      greatest_on(const Patch &patch) const
      {
        double greatest = 0;
        for (const int block : patch)
          greatest = std::max(greatest, marks[matrix.blocks()[block].first]);
        return greatest;
      }

      void
      share_among_ranks()
      {
        matrix.combine_into_owners(marks, marks.data() + matrix.n_owned(), Epetra_Max);
        matrix.update_ghosts(marks);
      }

    private:
      const OverlapMatrix &matrix;
      std::vector<double> marks;
    };

    /// Moves as many patches as can be from `waiting` to a new colour. In each round,
    /// every rank claims patches that do not touch each other, and gives up those that a
    /// higher rank touches.
    std::vector<unsigned int>
    next_colour(const OverlapMatrix &matrix,
                const std::vector<Patch> &patches,
                std::set<unsigned int> &waiting)
    {
      const double priority = mpi::this_mpi_process(matrix.communicator()) + 1;
      std::vector<unsigned int> colour;
      Marks taken(matrix);
      while (true)
        {
          Marks claims(matrix);
          std::vector<unsigned int> claimed;
          for (const unsigned int patch : waiting)
            if (taken.greatest_on(patches[patch]) == 0 &&
                claims.greatest_on(patches[patch]) == 0)
              {
                claims.leave(patches[patch], priority);
                claimed.push_back(patch);
              }
          if (mpi::sum(claimed.size(), matrix.communicator()) == 0)
            return colour;

          claims.share_among_ranks();
          for (const unsigned int patch : claimed)
            if (claims.greatest_on(patches[patch]) <= priority)
              {
                taken.leave(patches[patch], 1);
                colour.push_back(patch);
                waiting.erase(patch);
              }
          taken.share_among_ranks();
        }
    }
  } // namespace

  std::vector<Patch>
  make_patches(const OverlapMatrix &matrix, const MatrixLayout &layout)
  {
    // Between slender cells, the coarse level misses what varies along them, until a
    // patch is as wide as they are long.
    std::vector<double> reaches = layout.lengths;
    for (double &reach : reaches)
      reach *= 2;

    std::vector<Patch> patches;
    for (const Cluster &group : make_clusters(layout.centres, cells_per_group, reaches))
      if (Patch patch = grow(group, matrix); !patch.empty())
        patches.push_back(std::move(patch));
    for (std::size_t block = 0; block < matrix.n_owned_blocks(); ++block)
      if (matrix.blocks()[block].is_hub())
        patches.push_back({static_cast<int>(block)});
    return patches;
  }

  std::vector<std::vector<unsigned int>>
  colour_patches(const OverlapMatrix &matrix, const std::vector<Patch> &patches)
  {
    std::set<unsigned int> waiting;
    for (unsigned int patch = 0; patch < patches.size(); ++patch)
      waiting.insert(patch);
    std::vector<std::vector<unsigned int>> colours;
    while (mpi::sum(waiting.size(), matrix.communicator()) > 0)
      colours.push_back(next_colour(matrix, patches, waiting));
    return colours;
  }
} // namespace nacre
