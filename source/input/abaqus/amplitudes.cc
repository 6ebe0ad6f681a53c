#include <nacre/base/text.h>
#include <nacre/input/abaqus/amplitudes.h>

#include <algorithm>

namespace nacre::decks::abaqus
{
  namespace
  {
    /// Pairs of a time and a value, in the order of time.
    std::vector<std::pair<double, double>>
    amplitude_table(const Keyword &amplitude)
    {
      std::vector<std::pair<double, double>> table;
      for (std::size_t k = 0; k == 0 || k < amplitude.lines.size(); ++k)
        {
          const Line &line = amplitude.line(k);
          for (std::size_t i = 0; i < line.size(); i += 2)
            {
              const double time = line.number(i) + amplitude.number("SHIFTX");
              if (!table.empty() && time < table.back().first)
                throw line.error("the times of an amplitude must ascend. Correct them.");
              table.emplace_back(time, line.number(i + 1) + amplitude.number("SHIFTY"));
            }
        }
      return table;
    }

    /// Outside its table, an amplitude keeps the nearest value.
    double
    amplitude_at(const Keyword &amplitude, const double time)
    {
      const std::vector<std::pair<double, double>> table = amplitude_table(amplitude);
      const auto next = std::find_if(
        table.begin(), table.end(), [&](const auto &row) { return row.first >= time; });
      if (next == table.begin() || next == table.end())
        return next == table.end() ? table.back().second : next->second;
      const auto [start, before] = *std::prev(next);
      double s = (time - start) / (next->first - start);
      if (without_blanks(amplitude.option("DEFINITION")) == "SMOOTHSTEP")
        s = s * s * s * (10 - 15 * s + 6 * s * s);
      return (1 - s) * before + s * next->second;
    }
  } // namespace

  Amplitudes::Amplitudes(const std::vector<Keyword> &keywords)
  {
    for (const Keyword &keyword : keywords)
      if (keyword.name == "AMPLITUDE")
        by_name.emplace(keyword.option("NAME"), &keyword);
  }

  void
  Amplitudes::begin_step(const Keyword &procedure, const bool is_general)
  {
    has_time = is_general;
    values_now.clear();
    if (!is_general)
      return;
    const double period = procedure.lines.empty() ? 0 : procedure.line(0).number(1);
    step_time = period > 0 ? period : 1;
    if (procedure.has("TOTALTIMEATSTART"))
      total_time = procedure.number("TOTALTIMEATSTART");
    total_time += procedure.has("TIMERESET") ? 0 : step_time;
  }

  Scale
  Amplitudes::scale(const Keyword &keyword, KeywordRefusals &refusals) const
  {
    if (!keyword.has("AMPLITUDE"))
      return {};
    const auto found = by_name.find(keyword.required("AMPLITUDE"));
    if (found == by_name.end())
      throw input_error(keyword.source.origin(),
                        fmt::format("there is no amplitude '{:.80}'. Define it.",
                                    keyword.option("AMPLITUDE")));
    const Keyword &amplitude = *found->second;
    if (!refusals.allow(amplitude,
                        {"NAME",
                         "INPUT",
                         "DEFINITION=TABULAR",
                         "DEFINITION=SMOOTHSTEP",
                         "TIME=STEPTIME",
                         "TIME=TOTALTIME",
                         "VALUE=RELATIVE",
                         "SMOOTH",
                         "SHIFTX",
                         "SHIFTY"}))
      return {};
    const std::vector<std::pair<double, double>> table = amplitude_table(amplitude);
    if (std::all_of(
          table.begin(), table.end(), [](const auto &row) { return row.second == 1; }))
      return {};
    if (!has_time)
      refusals.add(keyword, "an AMPLITUDE other than 1 outside a general static step");
    if (without_blanks(amplitude.option("TIME")) == "TOTALTIME")
      return {1, &amplitude};
    return {amplitude_at(amplitude, step_time), nullptr};
  }

  double
  Amplitudes::now(const Scale &scale) const
  {
    if (scale.follows == nullptr)
      return scale.factor;
    const auto [known, is_new] = values_now.try_emplace(scale.follows);
    if (is_new)
      known->second = amplitude_at(*scale.follows, total_time);
    return known->second;
  }
} // namespace nacre::decks::abaqus
