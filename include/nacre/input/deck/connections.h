#pragma once

#include <nacre/input/source.h>
#include <nacre/model/model.h>

#include <bitset>
#include <map>

// What a deck holds beside its shell. Nodes and cells are indices into the deck's mesh.
namespace nacre::decks
{
  /// Some of a node's three translations and three rotations.
  using Components = std::bitset<6>;

  constexpr Components translations = 0b000111;
  constexpr Components rotations = 0b111000;

  struct DeckBeam
  {
    std::string name;
    Source source;
    /// From its start to its end.
    std::vector<unsigned int> nodes;
    /// An index into Description::materials.
    std::size_t material = 0;
    Profile profile = {};
    Vector3 up = {};
    /// From the first and the last node to the centroid.
    std::array<Vector3, 2> offsets = {};
    /// In the beam's own axes.
    std::array<Components, 2> releases = {};
    /// Whether it is joined only at its nodes, even if it lies on an edge of the mesh.
    bool stands_apart = false;
    /// As Beam::stress_points.
    std::vector<std::array<double, 2>> stress_points = {};
    bool shears = true;
  };

  /// The nodes follow `node` rigidly, or `node` follows their mean.
  struct DeckCoupling
  {
    std::string name;
    Source source;
    Coupling::Type type = Coupling::Type::rigid;
    unsigned int node = 0;
    std::vector<unsigned int> nodes;
    /// In global axes.
    Components tied = translations | rotations;
    /// One for each of `nodes`. If there are none, a distributing coupling goes by area
    /// or length.
    std::vector<double> weights = {};
    /// As Coupling::rotation_arm.
    double rotation_arm = 0;
  };

  /// A sum of motions of nodes along the global axes. Its keys are a node and one of its
  /// six components.
  using Terms = std::map<std::pair<unsigned int, unsigned int>, double>;

  struct DeckEquation
  {
    std::string name;
    Source source;
    Terms terms;
    /// With this, it is a spring.
    std::optional<double> stiffness = {};
    /// Whether it acts at the points of its nodes, even where like ones form a row.
    bool stays_at_points = false;
  };

  struct DeckMass
  {
    Source source;
    unsigned int node = 0;
    double mass = 0;
    /// As in Mass::inertia.
    std::array<double, 6> inertia = {};
  };

  /// A mass or a normal stiffness per area.
  struct AreaValue
  {
    Source source;
    std::vector<unsigned int> cells;
    double value = 0;
  };

  struct DeckTie
  {
    std::string name;
    Source source;
    /// The nodes, the edges and the cells that follow, in the form of
    /// ShellMesh::Group::members.
    std::array<std::vector<unsigned int>, 3> followers;
    std::vector<unsigned int> cells;
    double gap = 0;
  };

  struct Connections
  {
    std::vector<DeckBeam> beams;
    std::vector<DeckCoupling> couplings;
    std::vector<DeckEquation> equations;
    std::vector<DeckMass> masses;
    std::vector<AreaValue> area_masses;
    std::vector<AreaValue> foundations;
    std::vector<DeckTie> ties;
    /// For each node that a fastener of known size stands on, the radius of the fastener.
    std::map<unsigned int, double> joint_radii;
    /// For each such node that lies within a cell, a corner of that cell.
    std::map<unsigned int, unsigned int> beside_nodes;
  };
} // namespace nacre::decks
