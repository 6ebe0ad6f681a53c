#include <nacre/base/text.h>
#include <nacre/input/abaqus/dialect.h>

#include <set>

namespace nacre::decks::abaqus
{
  namespace
  {
    /// How much a feature says about the program.
    enum class Weight
    {
      none,
      /// The other program reads past it, and its users sometimes write it.
      slight,
      clear,
      /// The other program cannot build the model.
      decisive
    };

    /// The weightiest feature that belongs to one program.
    struct Evidence
    {
      void
      add(const Weight new_weight, const std::string &feature, const Source &source)
      {
        if (new_weight <= weight)
          return;
        weight = new_weight;
        text = fmt::format("{:.60} in line {} of {}",
                           feature,
                           source.line,
                           std::filesystem::path(source.file()).filename().string());
      }

      Weight weight = Weight::none;
      std::string text;
    };

    /// The features of one program, by weight. A feature is written "KEYWORD",
    /// "KEYWORD,OPTION" or "KEYWORD,OPTION=VALUE", without blanks.
    using Features = std::map<Weight, std::set<std::string>>;

    const Features &
    abaqus_features()
    {
      static const Features features = {{Weight::decisive,
                                         {"ASSEMBLY",
                                          "INSTANCE",
                                          "PREPRINT",
                                          "ELEMENT,TYPE=S3R",
                                          "ELEMENT,TYPE=S3RS",
                                          "ELEMENT,TYPE=STRI3",
                                          "ELEMENT,TYPE=STRI65",
                                          "ELEMENT,TYPE=S4R5",
                                          "ELEMENT,TYPE=S4RS",
                                          "ELEMENT,TYPE=S4RSW",
                                          "ELEMENT,TYPE=S8R5",
                                          "ELEMENT,TYPE=S9R5",
                                          "ELEMENT,TYPE=M3D9R",
                                          "ELASTIC,TYPE=LAMINA",
                                          "NODE,INPUT",
                                          "ELEMENT,INPUT",
                                          "NSET,ELSET",
                                          "SHELLGENERALSECTION",
                                          "BEAMGENERALSECTION",
                                          "KINEMATICCOUPLING",
                                          "RIGIDBODY,TIENSET",
                                          "RIGIDBODY,PINNSET",
                                          "DISTRIBUTIONTABLE",
                                          "FOUNDATION",
                                          "ROTARYINERTIA",
                                          "ELEMENT,TYPE=B33"}},
                                        {Weight::clear,
                                         {"TRANSVERSESHEARSTIFFNESS",
                                          "SECTIONCONTROLS",
                                          "HOURGLASSSTIFFNESS",
                                          "FAILSTRESS",
                                          "FAILSTRAIN",
                                          "IMPERFECTION",
                                          "STATIC,RIKS",
                                          "STATIC,STABILIZE",
                                          "SYSTEM",
                                          "MONITOR",
                                          "PRINT",
                                          "FILEFORMAT",
                                          "ENERGYOUTPUT",
                                          "ENERGYPRINT",
                                          "ENERGYFILE",
                                          "MODALOUTPUT",
                                          "MODALPRINT",
                                          "MODALFILE",
                                          "SOLVERCONTROLS",
                                          "OUTPUT,FIELD",
                                          "OUTPUT,HISTORY",
                                          "FREQUENCY,EIGENSOLVER",
                                          "FREQUENCY,NORMALIZATION",
                                          "FREQUENCY,SIM",
                                          "FREQUENCY,ACOUSTICCOUPLING",
                                          "BUCKLE,EIGENSOLVER",
                                          "STEP,UNSYMM",
                                          "STEP,EXTRAPOLATION",
                                          "STEP,CONVERTSDI",
                                          "SHELLSECTION,SECTIONINTEGRATION",
                                          "SHELLSECTION,LAYUP",
                                          "SHELLSECTION,SYMMETRIC",
                                          "SHELLSECTION,CONTROLS",
                                          "SHELLSECTION,POISSON",
                                          "BOUNDARY,LOADCASE",
                                          "AMPLITUDE,INPUT",
                                          "AMPLITUDE,DEFINITION=SMOOTHSTEP"}},
                                        {Weight::slight,
                                         {"STEP,NAME",
                                          "NSET,INTERNAL",
                                          "ELSET,INTERNAL",
                                          "NSET,UNSORTED",
                                          "BOUNDARY,TYPE",
                                          "ORIENTATION,DEFINITION"}}};
      return features;
    }

    const Features &
    calculix_features()
    {
      static const Features features = {{Weight::decisive,
                                         {"ELEMENT,TYPE=S6",
                                          "ELEMENT,TYPE=S8",
                                          "ELEMENT,TYPE=US3",
                                          "ELEMENT,TYPE=B31R",
                                          "ELEMENT,TYPE=B32R",
                                          "RIGIDBODY,ROTNODE",
                                          "RIGIDBODY,NSET",
                                          "BEAMSECTION,OFFSET1",
                                          "BEAMSECTION,OFFSET2"}},
                                        {Weight::clear,
                                         {"STATIC,SOLVER",
                                          "FREQUENCY,SOLVER",
                                          "BUCKLE,SOLVER",
                                          "FREQUENCY,STORAGE",
                                          "STATIC,TIMERESET",
                                          "STATIC,TOTALTIMEATSTART",
                                          "STEP,INCF",
                                          "CLOAD,TIMEDELAY",
                                          "DLOAD,TIMEDELAY",
                                          "DSLOAD,TIMEDELAY",
                                          "BOUNDARY,TIMEDELAY",
                                          "TEMPERATURE,TIMEDELAY",
                                          "NODEFILE,OUTPUT",
                                          "ELFILE,OUTPUT",
                                          "NODEOUTPUT,OUTPUT",
                                          "ELEMENTOUTPUT,OUTPUT",
                                          "ELFILE,GLOBAL",
                                          "ELPRINT,GLOBAL",
                                          "ELFILE,SECTIONFORCES",
                                          "NODEFILE,TIMEPOINTS",
                                          "ELFILE,TIMEPOINTS",
                                          "NODEPRINT,TIMEPOINTS",
                                          "ELPRINT,TIMEPOINTS",
                                          "NODEPRINT,TOTALS=ONLY",
                                          "ELPRINT,TOTALS=ONLY"}}};
      return features;
    }

    void
    weigh_options(const Keyword &keyword, const Features &features, Evidence &evidence)
    {
      for (const auto &[weight, names] : features)
        {
          if (names.count(keyword.name) > 0)
            evidence.add(weight, keyword.title, keyword.source);
          for (const auto &[key, value] : keyword.options)
            if (const std::string whole = key + "=" + without_blanks(value);
                names.count(keyword.name + "," + whole) > 0)
              evidence.add(weight, keyword.title + ", " + whole, keyword.source);
            else if (names.count(keyword.name + "," + key) > 0)
              evidence.add(weight, keyword.title + ", " + key, keyword.source);
        }
    }

    /// Whether a *BEAM SECTION has a third line, which CalculiX does not know. After a
    /// blank line, CalculiX's direction is told from it by having three fields, or
    /// starting with less than the three points of Simpson's rule.
    bool
    has_section_points(const Keyword &section)
    {
      const std::vector<Line> &lines = section.lines;
      double first = 0;
      return lines.size() > 2 ||
             (lines.size() == 2 && lines[1].n_blank_before > 0 && lines[1].size() < 3 &&
              read_fortran_number(lines[1].peek(0), first) && first >= 3);
    }

    class Witness
    {
    public:
      explicit Witness(const std::vector<Keyword> &keywords)
      {
        for (const Keyword &keyword : keywords)
          if (keyword.name == "ORIENTATION")
            orientations.insert(keyword.option("NAME"));
        has_beams = has_keyword(keywords, "BEAMSECTION") ||
                    has_keyword(keywords, "BEAMGENERALSECTION");
        const bool has_instances = has_keyword(keywords, "INSTANCE");
        for (const Keyword &keyword : keywords)
          {
            weigh_options(keyword, abaqus_features(), abaqus);
            weigh_options(keyword, calculix_features(), calculix);
            if (keyword.name == "PART" && !has_instances)
              calculix.add(Weight::clear, "a *PART without an instance", keyword.source);
            if (keyword.is_continued)
              abaqus.add(Weight::clear, "a keyword line that goes on", keyword.source);
            if (keyword.name == "BEAMSECTION" && has_section_points(keyword))
              abaqus.add(
                Weight::clear, "a beam's numbers of section points", keyword.source);
            has_step = has_step || keyword.name == "STEP";
            if (keyword.name != "NODE" && keyword.name != "ELEMENT")
              for (const Line &line : keyword.lines)
                weigh_data(keyword, line);
          }
      }

      Evidence abaqus;
      Evidence calculix;

    private:
      void
      weigh_data(const Keyword &keyword, const Line &line)
      {
        const std::string &name = keyword.name;
        const auto add = [&](Evidence &evidence, const Weight weight) {
          evidence.add(weight, keyword.title + " with " + line.peek(1), line.source);
        };
        if (const std::string type = line.peek(0);
            name == "MPC" &&
            (type == "LINK" || type == "PIN" || type == "TIE" || type == "LINEAR"))
          abaqus.add(Weight::clear, keyword.title + " of the type " + type, line.source);
        const auto is_one_of = [&](const std::set<std::string> &labels) {
          return labels.count(line.peek(1)) > 0;
        };
        double number = 0;
        if (name == "BOUNDARY" && !read_fortran_number(line.peek(1), number))
          add(abaqus, Weight::decisive);
        else if (name == "BOUNDARY" && !has_step &&
                 read_fortran_number(line.peek(3), number) && number != 0)
          calculix.add(
            Weight::clear, "a prescribed value before the first step", line.source);
        else if (name == "DLOAD" &&
                 is_one_of({"BX", "BY", "BZ", "PX", "PY", "PZ", "HP", "TRVEC"}))
          add(abaqus, Weight::clear);
        else if ((name == "DLOAD" && is_one_of({"P3", "P4", "P5", "P6"})) ||
                 (name == "DLOAD" && is_one_of({"P1", "P2"}) && !has_beams) ||
                 (name == "SURFACE" && is_one_of({"S1", "S2", "S3", "S4", "S5", "S6"})))
          add(calculix, Weight::clear);
        else if (name == "SHELLSECTION" && keyword.has("COMPOSITE") &&
                 !line.peek(3).empty() && read_fortran_number(line.peek(3), number))
          {
            if (orientations.count(line.peek(3)) > 0)
              calculix.add(
                Weight::clear, "an orientation named by a number", line.source);
            else
              abaqus.add(Weight::decisive, "a ply's angle", line.source);
          }
      }

      std::set<std::string> orientations;
      bool has_step = false;
      bool has_beams = false;
    };
  } // namespace

  ToldDialect
  tell_dialect(const std::vector<Keyword> &keywords)
  {
    const Witness witness(keywords);
    const Evidence &abaqus = witness.abaqus;
    const Evidence &calculix = witness.calculix;
    const bool is_abaqus =
      abaqus.weight > calculix.weight || abaqus.weight == Weight::decisive;
    const Evidence &winner = is_abaqus ? abaqus : calculix;
    const Evidence &loser = is_abaqus ? calculix : abaqus;
    std::string reason = winner.weight == Weight::none
                           ? "nothing in it belongs to only one program"
                           : "it has " + winner.text;
    if (loser.weight != Weight::none)
      reason += ", though also " + loser.text;
    return {is_abaqus ? Dialect::abaqus : Dialect::calculix,
            winner.weight < Weight::clear || loser.weight != Weight::none,
            reason};
  }
} // namespace nacre::decks::abaqus
