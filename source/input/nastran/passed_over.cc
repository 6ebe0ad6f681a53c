#include <nacre/input/nastran/passed_over.h>

namespace nacre::decks::nastran
{
  namespace
  {
    /// Whether a name is one of `names`, in which a star stands for any ending.
    bool
    is_listed(const std::string_view name, const std::string_view names)
    {
      const std::vector<std::string_view> words = words_in(names);
      return std::any_of(words.begin(), words.end(), [&](const std::string_view word) {
        return word.back() == '*' ? starts_with(name, word.substr(0, word.size() - 1))
                                  : name == word;
      });
    }

    constexpr std::string_view read_cards =
      "GRID GRDSET CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S CQUAD4 CQUADR CQUAD8 CQUAD9 "
      "CQUAD CTRIA3 CTRIAR CTRIA6 PSHELL PCOMP PCOMPG "
      "MAT1 MAT2 MAT8 CBAR CBEAM CROD CONROD CTUBE BAROR BEAMOR PBAR PBARL PBEAM PBEAML "
      "PROD PTUBE CELAS1 CELAS2 PELAS CBUSH PBUSH CWELD PWELD "
      "CONM2 RBE2 RBE3 RBAR RBAR1 RROD SUPORT EIGRL EIGR EIGB PARAM";

    /// These count only if a subcase selects them, and are read or refused then.
    constexpr std::string_view selected_cards =
      "SPC SPC1 SPCADD SPCD SPCR MPC MPCADD NSM* LOAD FORC* MOMENT* PLOAD PLOAD1 PLOAD2 "
      "PLOAD4 PLOADX1 PLOADSF PLOADE1 GRAV RFORCE* ACCEL* SLOAD TEMP* SUPORT1 DEFORM "
      "LSEQ DMI*";

    /// These are for dynamics, aerodynamics, optimization, heat, nonlinear solutions,
    /// reductions or output. A property or a material counts only through an element, and
    /// that is refused.
    constexpr std::string_view idle_cards =
      "AE* CAERO* PAERO* SPLINE* SET1 SET2 SET3 TRIM* FLFACT FLUTTER MKAERO* GUST DIVERG "
      "MONPNT* MONDSP* CSSCHD "
      "DAREA DELAY DPHASE DLOAD RLOAD* TLOAD* TSTEP* TIC FREQ* TAB* RAND* EIGC CDAMP* "
      "PDAMP* CVISC PVISC PBUSHT PELAST "
      "DESVAR DCON* DDVAL DEQATN DLINK DOPTPRM DRESP* DSCREEN DTABLE DVCREL* DVMREL* "
      "DVPREL* DVGRID TOPVAR "
      "MAT4 MAT5 MAT9 MAT10 MAT11 MATHP MATS1 MATT* MATDMG CONV* PCONV* CHBDY* PHBDY "
      "RAD* VIEW* QBDY* QHBDY QVECT QVOL "
      "PSOLID PLSOLID PSHEAR PGAP PMASS PFAST PBEND PBCOMP PBUSH1D PLPLANE NLPARM NLPCI "
      "NLSTEP ITER ASET ASET1 OMIT OMIT1 "
      "PLOTEL* CBARAO SEQGP USET* MDLPRM DEBUG ECHOON ECHOOFF GROUP";

    /// These steer Nastran's output, its solvers or its elements' own formulation.
    constexpr std::string_view idle_parameters =
      "ALTRED ARP* ASING AUTOSPCR BAILOUT CHECKOUT COUPMASS CURV* DBALL EPS* EPZERO "
      "EQCHECK EST G GEOMU GPECT GRDPNT HFREQ* K6ROT LFREQ* "
      "LMODES MAXRATIO MEFM* MPF* NEWSEQ NOCOMPS NOELO* NOGPF OCMP OE* OG* OI* OM* OP* "
      "OU* OSWELM OSWPPT PATVER PCH* POST* PRG* PRT* QUAD4TYP "
      "RCONDK RESVEC S1* SHRFXFAC SKPKMOD SNORM* SOLLIB SPARSTOR SPCGEN SRCOMPS SUPINFO "
      "SUPWARN TINY UNITSYS USETPRT USETSEL VUELJUMP VUGJUMP W3 W4 WINAMEM";

    bool
    is_no(const Card &parameter)
    {
      return starts_with(parameter.text(1), "N");
    }
  } // namespace

  void
  refuse_unknown_cards(const Cards &cards, const CaseControl &control, Refusals &refusals)
  {
    const bool has_material_temperature = std::any_of(
      control.subcases.begin(), control.subcases.end(), [](const Subcase &subcase) {
        return subcase.material_temperature.number != 0;
      });
    for (const Card &card : cards.unread())
      if (has_material_temperature && is_listed(card.name, "MATT1 MATT2 MATT8"))
        refusals.add(
          card.source,
          fmt::format("{}, a material that varies with the temperature", card.name));
      else if (starts_with(card.name, "BEGIN"))
        refusals.add(card.source, "a second BEGIN, as of a superelement");
      else if (!is_listed(card.name, read_cards) &&
               !is_listed(card.name, selected_cards) && !is_listed(card.name, idle_cards))
        refusals.add(card.source, fmt::format("{:.20}", card.name));
  }

  Parameters
  read_parameters(Cards &cards,
                  const CaseControl &control,
                  Description &deck,
                  Refusals &refusals)
  {
    Parameters parameters;
    std::set<std::string> unknown;
    const auto take = [&](const Card &card) {
      if (const std::string_view name = card.text(0); name == "WTMASS")
        parameters.mass_factor = card.real(1, 1);
      else if (name == "AUTOSPC")
        parameters.has_autospc = !is_no(card);
      else if (name == "INREL")
        parameters.inertia_relief = card.real(1);
      else if (name == "FOLLOWK")
        {
          if (is_no(card) && control.solution == CaseControl::Solution::buckling)
            deck.warn("PARAM FOLLOWK is passed over: in buckling, a pressure always "
                      "follows the surface.");
        }
      else if (is_listed(name, "CK1 CK2 CK3 CM1 CM2 CP1 CP2") && card.real(1, 1) != 1)
        refusals.add(card.source, card.title());
      else if (!is_listed(name, idle_parameters))
        unknown.emplace(name.substr(0, 20));
    };
    cards.for_each({"PARAM"}, take);
    for (const TextLine &line : control.parameters)
      {
        const std::vector<std::string_view> words = words_in(line.text);
        take({"PARAM", {words.begin() + 1, words.end()}, line.source});
      }
    if (!unknown.empty())
      deck.warn(fmt::format("these PARAM cards are passed over: {}.",
                            join({unknown.begin(), unknown.end()})));
    return parameters;
  }
} // namespace nacre::decks::nastran
