#pragma once

#include <nacre/model/model.h>

#include <filesystem>

namespace nacre
{
  /// A model as a user's file describes it.
  struct Case
  {
    Model model;
    /// A parameter file that gives the same model, with overrides and defaults written
    /// out.
    std::string used_parameters;
    /// What the reader has to tell the user: lines of progress, and warnings.
    std::vector<std::string> notes = {};
    std::vector<std::string> warnings = {};
  };

  /// Reads a parameter file or a deck, applies `overrides` such as
  /// "Discretization/Degree=5", and validates the model. The model of a deck holds its
  /// mesh. A mesh file that the parameters name is left for load_mesh().
  Case
  read_case(const std::filesystem::path &path,
            const std::vector<std::string> &overrides = {});
} // namespace nacre
