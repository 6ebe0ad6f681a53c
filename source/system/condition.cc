#include <nacre/base/text.h>
#include <nacre/system/condition.h>

namespace nacre
{
  namespace
  {
    std::pair<std::string, Origin>
    name_and_origin(const Item &item, const Model &model)
    {
      const auto of = [&](const char *noun, const auto &items) {
        return std::pair(fmt::format("the {} '{}'", noun, items[item.index].name),
                         items[item.index].origin);
      };
      switch (item.kind)
        {
          case Item::Kind::support:
            return of("support", model.supports);
          case Item::Kind::node:
          case Item::Kind::loose_node:
            return of("node", model.nodes);
          case Item::Kind::coupling:
            return of("coupling", model.couplings);
          case Item::Kind::equation:
            return of("equation", model.equations);
          case Item::Kind::beam:
            return of("beam", model.beams);
          case Item::Kind::spring:
            return of("spring", model.springs);
          case Item::Kind::mass:
            return of("mass", model.masses);
          case Item::Kind::tie:
            return of("tie", model.ties);
          case Item::Kind::hinge:
            return of("hinge", model.hinges);
          default:
            return {"a joint of the mesh", model.geometry.origin};
        }
    }
  } // namespace

  std::string
  Item::name(const Model &model) const
  {
    return name_and_origin(*this, model).first;
  }

  Origin
  Item::origin(const Model &model) const
  {
    return name_and_origin(*this, model).second;
  }
} // namespace nacre
