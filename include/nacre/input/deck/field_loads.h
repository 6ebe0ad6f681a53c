#pragma once

#include <nacre/input/deck/description.h>

// Ways to add loads to a case that the readers of all formats share.
namespace nacre::decks
{
  /// Adds a load with the kind, the place and the source of `form`. It has the values of
  /// the patches at their nodes, times `direction`. For a pressure or a temperature, that
  /// is (1, 0, 0).
  void
  add_nodal_values(DeckLoads &load_case,
                   const ShellMesh &mesh,
                   const FieldLoad &form,
                   const Vector3 &direction,
                   std::vector<Patch> patches);

  void
  add_amount(DeckLoads &load_case,
             LoadKind kind,
             unsigned int member,
             const Vector3 &value,
             const Source &source);

  /// The acceleration of a spin, with the square of this angular velocity, about a unit
  /// vector through `centre`.
  std::array<Formula, 3>
  centrifugal(double square, const Vector3 &axis, const Vector3 &centre);

  /// Adds the moment that an acceleration exerts on the inertia of a mass, if it varies
  /// linearly from place to place.
  void
  add_moment_of_spin(DeckLoads &load_case,
                     const Description &deck,
                     const DeckMass &mass,
                     const std::array<Formula, 3> &acceleration,
                     const Source &source);

  /// The parts of a model that have mass, as indices into its cells, its beams and its
  /// masses.
  struct MassiveParts
  {
    std::vector<unsigned int> cells;
    std::vector<unsigned int> beams;
    std::vector<unsigned int> masses;
  };

  /// Adds the weight of some parts, each of which is listed once.
  void
  add_weight(DeckLoads &load_case,
             const Description &deck,
             const MassiveParts &parts,
             const std::array<Formula, 3> &acceleration,
             const Source &source);
} // namespace nacre::decks
