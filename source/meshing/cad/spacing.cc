#include <nacre/meshing/cad/spacing.h>

namespace nacre::cad
{
  void
  Spacing::follow(const std::vector<Point> &points, const double size)
  {
    std::vector<Vector> chords;
    for (unsigned int i = 0; i < n_pieces; ++i)
      chords.push_back(points[i + 1] - points[i]);
    for (unsigned int i = 0; i <= n_pieces; ++i)
      limit(i, size / (n_pieces * chords[std::min(i, n_pieces - 1)].norm()));
    for (unsigned int i = 1; i < n_pieces; ++i)
      {
        const double angle =
          std::atan2(cross(chords[i - 1], chords[i]).norm(), chords[i - 1] * chords[i]);
        for (const unsigned int sample :
             {i == 1 ? 0 : i, i + 1 == n_pieces ? n_pieces : i, i})
          limit(sample, greatest_turn / (n_pieces * angle));
        is_curved = is_curved || angle > 1e-5;
      }
  }

  void
  Spacing::limit_turn(const std::vector<Vector> &directions)
  {
    for (unsigned int i = 0; i < n_pieces; ++i)
      if (directions[i] * directions[i + 1] > 0)
        for (const unsigned int sample : {i, i + 1})
          limit(sample,
                greatest_turn / (n_pieces * (directions[i + 1] - directions[i]).norm()));
  }

  void
  Spacing::limit(const unsigned int sample, const double share)
  {
    if (share > 0)
      sizes[sample] = std::min(sizes[sample], share);
  }

  void
  Spacing::include_part(const Spacing &whole, const double start, const double end)
  {
    for (unsigned int i = 0; i <= n_pieces; ++i)
      limit(i,
            whole.sizes[std::lround(start * n_pieces + (end - start) * i)] /
              std::abs(end - start));
    is_curved = is_curved || (whole.is_curved && std::abs(end - start) == 1);
  }

  void
  Spacing::include_as_part(const Spacing &part, const double start, const double end)
  {
    for (unsigned int i = 0; i <= n_pieces; ++i)
      limit(std::lround(start * n_pieces + (end - start) * i),
            part.sizes[i] * std::abs(end - start));
  }

  std::vector<double>
  Spacing::counts() const
  {
    // The sizes are made to grow by at most this much per length, on a finer grid.
    constexpr double growth = M_LN2;
    constexpr unsigned int n = 16 * n_pieces;
    std::vector<double> smooth(n + 1);
    for (unsigned int i = 0; i <= n; ++i)
      smooth[i] =
        i % 16 == 0 ? sizes[i / 16] : std::max(sizes[i / 16], sizes[i / 16 + 1]);
    for (unsigned int i = 1; i <= n; ++i)
      smooth[i] = std::min(smooth[i], smooth[i - 1] + growth / n);
    for (unsigned int i = n; i-- > 0;)
      smooth[i] = std::min(smooth[i], smooth[i + 1] + growth / n);

    std::vector<double> sums = {0};
    for (unsigned int i = 0; i < n; ++i)
      sums.push_back(sums.back() + 2 / (n * (smooth[i] + smooth[i + 1])));
    return sums;
  }

  // Two curves between the same ends must not become the same edge.
  double
  Spacing::n_cells() const
  {
    return std::max(is_curved ? 1.001 : 0, 0.9999 * counts().back());
  }

  std::vector<double>
  Spacing::nodes(const unsigned int n_cells) const
  {
    const std::vector<double> counts = this->counts();
    const auto n = static_cast<double>(counts.size() - 1);
    std::vector<double> result = {0};
    for (unsigned int cell = 1; cell < n_cells; ++cell)
      {
        const double count = counts.back() * cell / n_cells;
        const auto end = std::lower_bound(counts.begin(), counts.end(), count);
        result.push_back((static_cast<double>(end - counts.begin()) -
                          (*end - count) / (*end - end[-1])) /
                         n);
      }
    result.push_back(1);
    return result;
  }
} // namespace nacre::cad
