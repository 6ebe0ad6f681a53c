#include <nacre/input/nastran/bar_properties.h>

namespace nacre::decks::nastran
{
  namespace
  {
    using Dimensions = std::vector<double>;

    /// The distance from the middle of the web to the shear centre of a hat, or without
    /// lips of a channel, by the theory of thin walls. `ratio` is the thickness of the
    /// web over that of the flanges.
    double
    shear_centre_of_hat(const double web,
                        const double flange,
                        const double lip,
                        const double ratio)
    {
      return flange * (3 * web * web * flange + lip * (6 * web * web - 8 * lip * lip)) /
             (ratio * std::pow(web, 3) + 6 * web * web * flange +
              lip * (8 * lip * lip + 12 * web * lip + 6 * web * web));
    }

    /// The flanges run toward −y, which is the element's +z.
    DeckProfile
    channel(const double width,
            const double height,
            const double web,
            const double flange)
    {
      DeckProfile result = DeckProfile::open({{{0, 0}, {-width, flange}},
                                              {{0, flange}, {-web, height - flange}},
                                              {{0, height - flange}, {-width, height}}});
      result.shear_centre[0] =
        shear_centre_of_hat(height - flange, width - web / 2, 0, web / flange) - web / 2;
      result.shape = {Profile::Shape::channel, {width, height, web, flange}};
      result.up = {0, -1};
      return result;
    }

    /// The same profile, turned by a right angle from up toward across.
    DeckProfile
    turned_aside(DeckProfile profile)
    {
      for (SectionPoint *p : {&profile.centroid, &profile.shear_centre, &profile.up})
        *p = {(*p)[1], -(*p)[0]};
      std::vector<double> &c = profile.constants;
      c = {c[0], c[2], c[1], c[3], -c[4], c[6], c[5]};
      return profile;
    }

    DeckProfile
    hat(const Dimensions &d)
    {
      const double h = d[0];
      const double t = d[1];
      const double y = d[2] / 2;
      std::vector<Wall> walls = {{{-y, h - t}, {y, h}}};
      for (const double side : {-1., 1.})
        walls.insert(walls.end(),
                     {{{side * (y - t), 0}, {side * y, h - t}},
                      {{side * y, 0}, {side * (y + d[3]), t}}});
      DeckProfile result = DeckProfile::open(walls);
      result.shear_centre = {
        0, h - t / 2 + shear_centre_of_hat(d[2] - t, h - t, d[3] + t / 2, 1)};
      return result;
    }

    DeckProfile
    zed(const Dimensions &d)
    {
      const double y = d[1] / 2;
      const double z = d[2] / 2;
      return DeckProfile::open({{{-y, z}, {y + d[0], d[3] / 2}},
                                {{-y, -z}, {y, z}},
                                {{y, -z}, {-y - d[0], -d[3] / 2}}});
    }

    DeckProfile
    cross_shape(const Dimensions &d)
    {
      const double y = d[1] / 2;
      const double z = d[3] / 2;
      return DeckProfile::open({{{-y, -d[2] / 2}, {y, d[2] / 2}},
                                {{y, -z}, {y + d[0] / 2, z}},
                                {{-y, -z}, {-y - d[0] / 2, z}}});
    }

    struct LibraryShape
    {
      std::size_t n_dimensions;
      DeckProfile (*make)(const Dimensions &);
    };

    const std::map<std::string_view, LibraryShape> &
    library()
    {
      using D = const Dimensions &;
      using P = DeckProfile;
      static const std::map<std::string_view, LibraryShape> shapes = {
        {"ROD", {1, [](D d) { return P::round(d[0], d[0]); }}},
        {"TUBE", {2, [](D d) { return P::round(d[0], d[0] - d[1]); }}},
        {"TUBE2", {2, [](D d) { return P::round(d[0], d[1]); }}},
        {"BAR", {2, [](D d) { return P::rectangle(d[0], d[1]); }}},
        {"BOX",
         {4,
          [](D d) {
            return P::box(d[0], d[1], {d[3], d[3], d[2], d[2]});
          }}},
        {"BOX1",
         {6,
          [](D d) {
            return P::box(d[0], d[1], {d[4], d[5], d[3], d[2]});
          }}},
        {"I",
         {6,
          [](D d) {
            return P::flanged(d[0], d[3], {d[1], d[4]}, {d[2], d[5]});
          }}},
        {"I1",
         {4,
          [](D d) {
            const SectionPoint flange = {d[0] + d[1], (d[3] - d[2]) / 2};
            return P::flanged(d[3], d[1], flange, flange);
          }}},
        {"H",
         {4,
          [](D d) {
            return turned_aside(
              P::flanged(d[0] + d[1], d[3], {d[2], d[1] / 2}, {d[2], d[1] / 2}));
          }}},
        {"T",
         {4,
          [](D d) {
            return P::flanged(d[1], d[3], {}, {d[0], d[2]});
          }}},
        {"T1",
         {4,
          [](D d) {
            return turned_aside(P::flanged(d[1] + d[2], d[3], {d[0], d[2]}, {}));
          }}},
        {"T2",
         {4,
          [](D d) {
            return P::flanged(d[1], d[3], {d[0], d[2]}, {});
          }}},
        {"L", {4, [](D d) { return P::angle(-d[0], d[1], d[2], d[3]); }}},
        {"CHAN", {4, [](D d) { return channel(d[0], d[1], d[2], d[3]); }}},
        {"CHAN1",
         {4, [](D d) { return channel(d[0] + d[1], d[3], d[1], (d[3] - d[2]) / 2); }}},
        {"CHAN2", {4, [](D d) { return turned_aside(channel(d[2], d[3], d[1], d[0])); }}},
        {"CROSS", {4, cross_shape}},
        {"HAT", {4, hat}},
        {"Z", {4, zed}}};
      return shapes;
    }

    /// The mean along a beam of values that are linear between its stations. `stations`
    /// are the fields in which those after the first start, each with SO, its position
    /// and its values. A blank value is that of the first station.
    Dimensions
    mean_over_stations(Translation &bulk,
                       const Card &card,
                       const std::size_t first,
                       const std::size_t n,
                       const std::vector<std::size_t> &stations)
    {
      Dimensions means;
      for (std::size_t k = 0; k < n; ++k)
        {
          std::map<double, double> values = {{0, card.real(first + k)},
                                             {1, card.real(first + k)}};
          for (const std::size_t station : stations)
            if (card.has(station + 2 + k))
              values[std::clamp(card.real(station + 1, 1), 0., 1.)] =
                card.real(station + 2 + k);
          double change = 0;
          for (auto a = values.begin(), b = std::next(a); b != values.end(); a = b++)
            change += (b->first - a->first) * ((a->second + b->second) / 2 - values[0]);
          means.push_back(values[0] + change);
          if (change != 0)
            bulk.deck.warn(fmt::format(
              "a tapered {} has its mean section all along each element.", card.name));
        }
      return means;
    }

    BarProperty
    read_library_shape(Translation &bulk, const Card &card)
    {
      const auto shape = library().find(card.text(3));
      if (shape == library().end())
        {
          bulk.refuse(card, fmt::format("the shape {:.20}", card.text(3)));
          return {DeckProfile::rectangle(1, 1)};
        }
      const std::size_t n = shape->second.n_dimensions;
      std::vector<std::size_t> stations;
      for (std::size_t i = 9 + n;
           card.name == "PBEAML" && (card.is_word(i) || card.has(i + 1));
           i += n + 3)
        stations.push_back(i);
      const Dimensions d = mean_over_stations(bulk, card, 8, n + 1, stations);
      if (*std::min_element(d.begin(), d.end() - (card.text(3) == "TUBE" ? 2 : 1)) <= 0)
        throw card.error(fmt::format(
          "the shape {} needs {} positive dimensions. Correct them.", card.text(3), n));
      BarProperty property{shape->second.make(d), d.back()};
      // A CBAR twists about its centroid, whatever its shape.
      if (DeckProfile &profile = property.profile;
          card.name == "PBARL" && profile.shear_centre != profile.centroid)
        {
          profile.shear_centre = profile.centroid;
          profile.shape.reset();
        }
      return property;
    }

    /// `c` is A, I1, I2, I12, J and the added mass, and `k` the factors K1 and K2.
    BarProperty
    from_constants(Translation &bulk,
                   const Card &card,
                   const Dimensions &c,
                   const SectionPoint &k)
    {
      if (c[1] == 0 && c[2] == 0)
        return {DeckProfile::general(c[0], 0, 0, 0, 0), c[5], c[4]};
      if (c[1] == 0 || c[2] == 0)
        bulk.deck.warn(
          fmt::format("a {} that bends in one plane only gets a trace of stiffness in "
                      "the other. It may show modes of its own there.",
                      card.name));
      return {
        DeckProfile::general(c[0], c[1], c[2], -c[3], c[4], {k[1] * c[0], k[0] * c[0]}),
        c[5]};
    }

    BarProperty
    read_pbeam(Translation &bulk, const Card &card)
    {
      // A line of points for stresses may follow the first station, and does follow each
      // one that says YES.
      std::vector<std::size_t> stations;
      std::size_t i = card.is_word(8) ? 8 : 16;
      for (; card.is_word(i); i += card.text(i) == "YES" ? 16 : 8)
        stations.push_back(i);
      BarProperty property =
        from_constants(bulk,
                       card,
                       mean_over_stations(bulk, card, 2, 6, stations),
                       {card.real(i, 1), card.real(i + 1, 1)});
      const auto neutral_axis = [&](const std::size_t k) {
        return (card.real(i + 12 + k) + card.real(i + 14 + k, card.real(i + 12 + k))) / 2;
      };
      property.profile.centroid = {-neutral_axis(1), neutral_axis(0)};
      return property;
    }
  } // namespace

  BarProperty
  read_bar_property(Translation &bulk, const Card &card)
  {
    if (card.name == "PBARL" || card.name == "PBEAML")
      return read_library_shape(bulk, card);
    if (card.name == "PBEAM")
      return read_pbeam(bulk, card);
    if (card.name == "PBAR")
      return from_constants(
        bulk,
        card,
        {card.real(2),
         card.real(3),
         card.real(4),
         card.real(18),
         card.real(5),
         card.real(6)},
        card.real(18) == 0 ? SectionPoint{card.real(16), card.real(17)} : SectionPoint());
    if (card.name == "PTUBE")
      {
        const double outer = (card.real(2) + card.real(5, card.real(2))) / 4;
        const double inner = card.real(3) == 0 ? 0 : outer - card.real(3);
        const double area = M_PI * (outer * outer - inner * inner);
        return from_constants(
          bulk,
          card,
          {area, 0, 0, 0, area * (outer * outer + inner * inner) / 2, card.real(4)},
          {});
      }
    const std::size_t first = card.name == "CONROD" ? 4 : 2;
    return from_constants(
      bulk,
      card,
      {card.real(first), 0, 0, 0, card.real(first + 1), card.real(first + 3)},
      {});
  }
} // namespace nacre::decks::nastran
