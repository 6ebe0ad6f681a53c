#include <nacre/base/pattern.h>
#include <nacre/base/text.h>
#include <nacre/output/csv.h>
#include <nacre/output/deck_tables.h>
#include <nacre/results/fields/beam_results.h>
#include <nacre/results/fields/connectors.h>
#include <nacre/results/fields/deck_results.h>

namespace nacre
{
  namespace
  {
    /// The labels as fields. They are plain numbers, unless two instances use the same
    /// one.
    std::vector<std::string>
    label_fields(const std::vector<ShellMesh::Label> &labels, const ShellMesh &file)
    {
      std::vector<std::size_t> numbers;
      for (const ShellMesh::Label &label : labels)
        numbers.push_back(label.number);
      std::sort(numbers.begin(), numbers.end());
      const bool are_unique =
        std::adjacent_find(numbers.begin(), numbers.end()) == numbers.end();
      std::vector<std::string> fields;
      for (const ShellMesh::Label &label : labels)
        fields.push_back(are_unique || label.instance == 0
                           ? std::to_string(label.number)
                           : as_text(file.name_of(label)));
      return fields;
    }

    std::string
    node_table(const Discretization &discretization,
               const std::vector<Solution> &solutions,
               const std::vector<Shape> &shapes)
    {
      std::vector<std::string> names;
      std::vector<const State *> states;
      for (const Solution &solution : solutions)
        {
          names.push_back(as_text(solution.loading->name));
          states.push_back(&solution.displacement);
        }
      for (const Shape &shape : shapes)
        {
          names.push_back(as_text(shape.name));
          states.push_back(&shape.displacement);
        }
      const ShellMesh &file = *discretization.mesh.surface().file_mesh;
      const std::vector<std::string> labels = label_fields(file.node_labels, file);
      std::vector<std::size_t> order(labels.size());
      std::iota(order.begin(), order.end(), 0);
      std::sort(
        order.begin(), order.end(), [&](const std::size_t a, const std::size_t b) {
          return file.node_labels[a] < file.node_labels[b];
        });

      std::vector<std::vector<NodeMotion>> motions = node_motions(discretization, states);
      for (std::size_t i = 0; i < solutions.size(); ++i)
        if (solutions[i].deformed)
          motions[i] = deformed_node_motions(solutions[i]);
      std::string text = "case,node,ux,uy,uz,rx,ry,rz\n";
      for (std::size_t i = 0; i < states.size(); ++i)
        for (const std::size_t node : order)
          {
            text += names[i] + ',' + labels[node];
            append_numbers(text, motions[i][node]);
            text += '\n';
          }
      return text;
    }

    std::string
    element_table(const ShellMesh &file, const std::vector<Solution> &solutions)
    {
      std::string text =
        "case,element,n11,n22,n12,m11,m22,m12,q1,q2,s11_top,s22_top,s12_top,mises_top,"
        "s11_bottom,s22_bottom,s12_bottom,mises_bottom,axis_x,axis_y,axis_z\n";
      for (const Solution &solution : solutions)
        {
          const std::vector<ElementResult> results = element_results(solution);
          std::vector<ShellMesh::Label> labels;
          for (const ElementResult &result : results)
            labels.push_back(result.label);
          const std::vector<std::string> fields = label_fields(labels, file);
          const std::string name = as_text(solution.loading->name);
          for (std::size_t i = 0; i < results.size(); ++i)
            {
              text += name + ',' + fields[i];
              append_numbers(text, results[i].membrane_force);
              append_numbers(text, results[i].moment);
              append_numbers(text, results[i].shear_force);
              for (const auto &[a, b, shear] : results[i].stress)
                append_numbers(
                  text,
                  std::array{
                    a, b, shear, std::sqrt(a * a - a * b + b * b + 3 * shear * shear)});
              append_numbers(text, results[i].axis);
              text += '\n';
            }
        }
      return text;
    }

    /// The loads on a deck's bar may cut it into several beams.
    std::string
    element_of(const Beam &beam)
    {
      return beam.name.substr(0, beam.name.rfind(" part "));
    }

    std::string
    beam_table(const Discretization &discretization,
               const std::vector<Solution> &solutions)
    {
      const std::vector<BeamPiece> &pieces = discretization.structure.beam_pieces;
      const auto beam_of = [&](const std::size_t piece) -> const Beam & {
        return discretization.model
          .beams[discretization.structure.members[pieces[piece].member].source.index];
      };
      std::string text = "case,beam,end,n,qy,qz,mx,my,mz,max_stress,min_stress\n";
      for (const Solution &solution : solutions)
        for (std::size_t i = 0; i < pieces.size(); ++i)
          for (const bool is_start : {true, false})
            if (const std::size_t next = is_start ? i - 1 : i + 1;
                next >= pieces.size() || &beam_of(next) != &beam_of(i))
              {
                const std::vector<BeamSample> samples = sample(solution, pieces[i]);
                const BeamSample &here = is_start ? samples.front() : samples.back();
                const std::string name = element_of(beam_of(i));
                const bool is_cut =
                  next < pieces.size() && element_of(beam_of(next)) == name;
                const bool is_number =
                  name.find_first_not_of("0123456789") == std::string::npos;
                text += join({as_text(solution.loading->name),
                              is_number ? name : as_text(name),
                              is_cut ? (is_start ? "after cut" : "before cut")
                                     : (is_start ? "start" : "end")},
                             ",");
                append_numbers(text, to_array(here.forces.force));
                append_numbers(text, to_array(here.forces.moment));
                if (!has_stresses(beam_of(i)))
                  text += ",,";
                else
                  append_numbers(text,
                                 std::array{here.stresses.greatest, here.stresses.least});
                text += '\n';
              }
      return text;
    }

    /// The connector of an element, such as "CBUSH 200" or "spring 7", goes by its
    /// number, unless another has the same.
    std::vector<std::string>
    connector_fields(const Model &model)
    {
      const std::vector<std::string> names = connector_names(model);
      std::vector<std::string> fields;
      std::map<std::string, unsigned int> counts;
      for (const std::string &name : names)
        {
          const std::vector<std::string> element =
            find_pattern(name, "^([CR][A-Z0-9]+|spring) ([0-9]+)$");
          ++counts[fields.emplace_back(element.empty() ? as_text(name) : element[2])];
        }
      for (std::size_t i = 0; i < names.size(); ++i)
        if (counts[fields[i]] > 1)
          fields[i] = as_text(names[i]);
      return fields;
    }

    std::string
    connector_table(const Model &model, const std::vector<Solution> &solutions)
    {
      const std::vector<std::string> fields = connector_fields(model);
      std::string text = "case,element,fx,fy,fz,mx,my,mz\n";
      for (const Solution &solution : solutions)
        for (std::size_t i = 0; i < fields.size(); ++i)
          {
            text += as_text(solution.loading->name) + ',' + fields[i];
            append_numbers(text, solution.connectors[i].force);
            append_numbers(text, solution.connectors[i].moment);
            text += '\n';
          }
      return text;
    }
  } // namespace

  void
  write_deck_tables(const OutputFolder &folder,
                    const Problem &problem,
                    const std::vector<Solution> &solutions,
                    const std::vector<Shape> &shapes)
  {
    const ShellMesh *file = problem.mesh.surface().file_mesh.get();
    if (file == nullptr || file->node_labels.empty())
      return;
    folder.write("nodes.csv", node_table(problem.discretization, solutions, shapes));
    if (!solutions.empty())
      folder.write("elements.csv", element_table(*file, solutions));
    if (!solutions.empty() && !problem.model.beams.empty())
      folder.write("beams.csv", beam_table(problem.discretization, solutions));
    if (!solutions.empty() && !solutions.front().connectors.empty())
      folder.write("connectors.csv", connector_table(problem.model, solutions));
  }
} // namespace nacre
