#include <nacre/linalg/condensation.h>

#include <numeric>

namespace nacre
{
  Condensation::Condensation(const Split &split, dense::Matrix &matrix)
    : split(&split)
    , storage(split.eliminated.size() * matrix.m())
    , front{storage.data(),
            static_cast<int>(matrix.m()),
            static_cast<int>(split.eliminated.size())}
  {
    AssertDimension(split.kept.size() + split.eliminated.size(), matrix.m());
    const double *lower = &matrix(0, 0);
    const std::size_t n = matrix.n();
    double *entry = storage.data();
    for (const std::size_t j : split.eliminated)
      for (const auto *rows : {&split.eliminated, &split.kept})
        for (const std::size_t i : *rows)
          *entry++ = i < j ? lower[j * n + i] : lower[i * n + j];
    front.factorize();

    dense::Matrix complement(split.kept.size(), split.kept.size());
    for (std::size_t i = 0; i < split.kept.size(); ++i)
      std::transform(
        split.kept.data(),
        split.kept.data() + i + 1,
        &complement(i, 0),
        [row = lower + split.kept[i] * n](const unsigned int j) { return row[j]; });
    const auto coupling = [&](const int first, const int n_columns) {
      return dense::View(front.column(first), n_columns, n)
        .columns(front.width, front.n_remaining());
    };
    if (front.width > 0)
      dense::add_gram_of_columns(complement, -1, coupling(0, front.width));
    for (const int column : front.negative)
      dense::add_gram_of_columns(complement, 2, coupling(column, 1));
    dense::mirror(complement);
    matrix = std::move(complement);
  }

  double *
  Condensation::forward(const double *load, const std::vector<unsigned int> &places) const
  {
    thread_local std::vector<double> x;
    x.assign(front.height, 0);
    for (int i = 0; i < front.width; ++i)
      x[i] = load[places[split->eliminated[i]]];
    front.forward(x.data());
    return x.data();
  }

  void
  Condensation::pass_on(double *passed,
                        const double *load,
                        const std::vector<unsigned int> &places) const
  {
    const double *rest = forward(load, places) + front.width;
    for (const unsigned int i : split->kept)
      passed[places[i]] += *rest++;
  }

  void
  Condensation::restore(double *values,
                        const double *load,
                        const std::vector<unsigned int> &places) const
  {
    double *x = forward(load, places);
    for (int i = 0; i < front.n_remaining(); ++i)
      x[front.width + i] = values[places[split->kept[i]]];
    front.backward(x);
    for (int i = 0; i < front.width; ++i)
      values[places[split->eliminated[i]]] = x[i];
  }

  double
  Condensation::inner_work(const double *load,
                           const std::vector<unsigned int> &places) const
  {
    const double *x = forward(load, places);
    return std::inner_product(x, x + front.width, x, 0.);
  }
} // namespace nacre
