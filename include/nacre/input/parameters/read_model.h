#pragma once

#include <nacre/input/parameters/parameter_tree.h>
#include <nacre/model/model.h>

namespace nacre
{
  /// Reads and validates the model that `tree` describes, and adds to the tree the
  /// defaults that apply.
  ///
  /// If a deck has been `lowered` already, its sections, connections, supports, loads and
  /// probes are taken as they are. The tree then only tells where in the deck each of
  /// them stands.
  Model
  read_model(Subsection &tree, std::optional<Model> lowered = {});
} // namespace nacre
