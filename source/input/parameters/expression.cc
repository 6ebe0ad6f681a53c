#include <nacre/base/text.h>
#include <nacre/input/parameters/expression.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <muParser.h>
#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <list>
#include <memory>

namespace nacre
{
  namespace
  {
    bool
    is_name_character(const unsigned char c)
    {
      return std::isalnum(c) != 0 || c == '_';
    }

    /// muParser, used directly: dealii::FunctionParser prints its errors and lets NaN
    /// pass. A parser keeps its arguments, so only one thread may use an expression.
    class Expression
    {
    public:
      Expression(std::string text,
                 std::string variables,
                 const Definitions &definitions,
                 Origin origin)
        : text(std::move(text))
        , variables(std::move(variables))
        , origin(std::move(origin))
      {
        compile(this->text, definitions, definitions.formulas.size());
      }

      bool
      is_constant() const
      {
        return !uses_variables;
      }

      double
      operator()(const Vector3 &point)
      {
        arguments = point;
        for (Step &step : steps)
          step.value = step.parser.Eval();
        const double value = steps.back().value;
        if (std::isfinite(value))
          return value;

        std::vector<std::string> values;
        for (std::size_t i = 0; i < variables.size(); ++i)
          values.push_back(fmt::format("{} = {:.6g}", variables[i], point[i]));
        throw input_error(
          origin,
          fmt::format("'{}' is {}{}. Look for a division by zero, or a root or logarithm "
                      "of a negative number.",
                      text,
                      std::isnan(value) ? "not a number (NaN)" : "infinite",
                      uses_variables ? " at " + join(values) : ""));
      }

    private:
      /// A formula that the expression uses or, last, the expression itself.
      struct Step
      {
        mu::Parser parser;
        double value = 0;
      };

      static void
      define_built_ins(mu::Parser &parser)
      {
        parser.ClearConst();
        parser.DefineConst("pi", M_PI);
        parser.DefineFun(
          "pow", +[](const double a, const double b) { return std::pow(a, b); });
        parser.DefineFun(
          "floor", +[](const double a) { return std::floor(a); });
        parser.DefineFun(
          "ceil", +[](const double a) { return std::ceil(a); });
        parser.DefineFun(
          "if", +[](const double condition, const double a, const double b) {
            return condition != 0 ? a : b;
          });
      }

      /// Adds the steps of `part`, which may use the first `n_formulas`. Returns where
      /// its value will be.
      double *
      compile(const std::string &part,
              const Definitions &definitions,
              const std::size_t n_formulas)
      {
        std::list<Step> own(1);
        mu::Parser &parser = own.back().parser;
        try
          {
            define_built_ins(parser);
            parser.SetExpr(normalized(part, [&](const std::string &name) {
              return bind(name, part, parser, definitions, n_formulas);
            }));
            parser.Eval();
          }
        catch (const mu::ParserError &error)
          {
            throw broken(part,
                         boost::trim_right_copy_if(
                           error.GetMsg(), [](const char c) { return c == '.'; }) +
                           ". Correct it.");
          }
        if (parser.GetNumResults() != 1)
          throw broken(part,
                       "it has several values. Write a decimal point, not a comma.");
        steps.splice(steps.end(), own);
        return &steps.back().value;
      }

      /// The text as muParser needs it, with each name spelled by `known_name`.
      std::string
      normalized(const std::string &text,
                 const std::function<std::string(const std::string &)> &known_name) const
      {
        std::string result;
        for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end)
          {
            for (end = begin;
                 end < text.size() && (is_name_character(text[end]) || text[end] == '.');)
              ++end;
            if (std::isalpha(static_cast<unsigned char>(text[begin])) != 0 ||
                text[begin] == '_')
              {
                result += known_name(text.substr(begin, end - begin));
                // muParser takes no blank between a function and its parenthesis.
                if (const std::size_t next = text.find_first_not_of(' ', end);
                    next < text.size() && text[next] == '(')
                  end = next;
                continue;
              }
            if (end == begin)
              end = begin + (text.compare(begin + 1, 1, "=") == 0 &&
                                 std::strchr("<>=!", text[begin]) != nullptr
                               ? 2
                               : 1);
            if (text.compare(begin, end - begin, "=") == 0)
              throw broken(text, "'=' would assign. Write '==' to compare.");
            result += text.substr(begin, end - begin);
          }
        return result;
      }

      /// Tells the parser what a name stands for. Functions and pi may be in any letter
      /// case. Other names may not, since R is not r.
      std::string
      bind(const std::string &name,
           const std::string &part,
           mu::Parser &parser,
           const Definitions &definitions,
           const std::size_t n_formulas)
      {
        std::vector<std::string> known;
        for (std::size_t i = 0; i < variables.size(); ++i)
          if (known.emplace_back(1, variables[i]) == name)
            {
              uses_variables = true;
              parser.DefineVar(name, &arguments[i]);
              return name;
            }
        for (const auto &[constant, value] : definitions.constants)
          if (known.emplace_back(constant) == name)
            {
              parser.DefineConst(name, value);
              return name;
            }
        for (std::size_t i = 0; i < n_formulas; ++i)
          if (known.emplace_back(definitions.formulas[i].name) == name)
            {
              double *&value = formula_values[name];
              if (value == nullptr)
                value = compile(definitions.formulas[i].text, definitions, i);
              parser.DefineVar(name, value);
              return name;
            }
        if (std::string lower = boost::to_lower_copy(name);
            lower == "pi" || parser.GetFunDef().count(lower) > 0)
          return lower;
        known.emplace_back("pi");
        throw broken(part,
                     unknown_name("name", name, known) +
                       " Define others in 'Constants' or 'Formulas'.");
      }

      Error
      broken(const std::string &part, const std::string &cause) const
      {
        return input_error(
          origin, fmt::format("cannot read the expression '{:.200}': {}", part, cause));
      }

      const std::string text;
      const std::string variables;
      const Origin origin;
      bool uses_variables = false;
      std::list<Step> steps;
      std::map<std::string, double *> formula_values;
      Vector3 arguments = {};
    };

    bool
    is_free_name(const std::string &name)
    {
      const std::string lower = boost::to_lower_copy(name);
      return !name.empty() && name.size() < 64 &&
             std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
             std::all_of(name.begin(), name.end(), is_name_character) &&
             (name.size() > 1 || std::strchr("xyzrs", name[0]) == nullptr) &&
             lower != "pi" && mu::Parser().GetFunDef().count(lower) == 0;
    }

    /// Splits "NAME=VALUE", and refuses a name that is malformed or already taken.
    Definitions::Formula
    new_definition(const std::string &text,
                   const Definitions &definitions,
                   const Origin &origin)
    {
      const std::size_t equals = text.find('=');
      if (equals == std::string::npos)
        throw input_error(
          origin,
          fmt::format("'{}' defines nothing. Write NAME=VALUE, with a decimal point.",
                      text));
      const std::string name = boost::trim_copy(text.substr(0, equals));
      const auto is_taken = [&](const Definitions::Formula &formula) {
        return formula.name == name;
      };
      if (!is_free_name(name) || definitions.constants.count(name) > 0 ||
          std::any_of(definitions.formulas.begin(), definitions.formulas.end(), is_taken))
        throw input_error(
          origin,
          fmt::format("'{}' cannot be a name. Use letters, digits and underscores, and "
                      "none of x, y, z, r, s, pi, a function or an earlier name.",
                      name));
      return {name, boost::trim_copy(text.substr(equals + 1))};
    }
  } // namespace

  std::vector<std::string>
  split_list(const std::string &text, const Origin &origin)
  {
    std::vector<std::string> parts(1);
    int depth = 0;
    for (const char c : text)
      {
        depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
        if (depth == 0 && (c == ',' || c == ';'))
          parts.emplace_back();
        else
          parts.back() += c;
      }
    if (depth != 0)
      throw input_error(
        origin,
        fmt::format("the parentheses in '{:.200}' do not match. Add the missing one.",
                    text));

    for (std::string &part : parts)
      boost::trim(part);
    if (parts.back().empty())
      parts.pop_back();
    if (std::count(parts.begin(), parts.end(), "") > 0)
      throw input_error(
        origin,
        fmt::format("'{:.200}' has an empty item. Fill it in, or remove its separator.",
                    text));
    return parts;
  }

  void
  define_constants(Definitions &definitions,
                   const std::string &text,
                   const Origin &origin)
  {
    for (const std::string &item : split_list(text, origin))
      {
        const auto [name, value] = new_definition(item, definitions, origin);
        definitions.constants.emplace(name, parse_number(value, definitions, origin));
      }
  }

  void
  define_formulas(Definitions &definitions, const std::string &text, const Origin &origin)
  {
    constexpr std::size_t most = 2000; // they are compiled by recursion
    const std::vector<std::string> items = split_list(text, origin);
    if (items.size() > most)
      throw input_error(
        origin,
        fmt::format("there are {} formulas, but at most {} are allowed. Merge some.",
                    items.size(),
                    most));
    for (const std::string &item : items)
      definitions.formulas.push_back(new_definition(item, definitions, origin));
  }

  double
  parse_number(const std::string &text,
               const Definitions &definitions,
               const Origin &origin)
  {
    // The parameters of a large deck are nearly all plain numbers, which need no parser.
    double value = 0;
    const char *end = text.data() + text.size();
    if (const auto [rest, failure] = std::from_chars(text.data(), end, value);
        failure == std::errc() && rest == end && std::isfinite(value))
      return value;
    return Expression(text, "", definitions, origin)({});
  }

  std::vector<double>
  parse_factors(const std::string &text,
                const std::vector<std::string> &terms,
                const Definitions &definitions,
                const Origin &origin)
  {
    // A term's name may hold blanks and signs, so it is replaced before the sum is
    // parsed.
    std::string sum;
    std::vector<std::string> stand_ins;
    for (const std::string &term : terms)
      stand_ins.push_back(is_free_name(term) && definitions.constants.count(term) == 0
                            ? term
                            : fmt::format("case_{}", stand_ins.size() + 1));
    for (std::size_t at = 0; at < text.size();)
      {
        std::size_t length = 0;
        std::string next(1, text[at]);
        for (std::size_t i = 0; i < terms.size(); ++i)
          if (const std::size_t end = at + terms[i].size();
              terms[i].size() > length && end <= text.size() &&
              boost::iequals(text.substr(at, terms[i].size()), terms[i]) &&
              (at == 0 || (!is_name_character(text[at - 1]) && text[at - 1] != '.')) &&
              !is_name_character(text[end]) && text[end] != '.')
            {
              length = terms[i].size();
              next = stand_ins[i];
            }
        sum += next;
        at += std::max<std::size_t>(length, 1);
      }

    const auto value = [&](const auto &value_of_term) {
      Definitions with_terms = definitions;
      for (std::size_t i = 0; i < terms.size(); ++i)
        with_terms.constants[stand_ins[i]] = value_of_term(i);
      return parse_number(sum, with_terms, origin);
    };
    const auto trial = [](const std::size_t i) {
      return -M_SQRT2 - static_cast<double>(i);
    };
    std::vector<double> factors;
    double rest = value(trial);
    double size = std::abs(value([](std::size_t) { return 0.; }));
    rest = size == 0 ? rest : HUGE_VAL;
    for (std::size_t k = 0; k < terms.size(); ++k)
      {
        factors.push_back(value([k](const std::size_t i) { return i == k ? 1. : 0.; }));
        rest -= factors[k] * trial(k);
        size += std::abs(factors[k] * trial(k));
      }
    if (std::abs(rest) > 1e-12 * size)
      throw input_error(
        origin,
        fmt::format("'{}' is not a sum of load cases times numbers. The cases are: {}.",
                    text,
                    join(terms)));
    return factors;
  }

  Field
  parse_field(const std::string &text,
              const std::string &variables,
              const Definitions &definitions,
              const Origin &origin)
  {
    if (Expression expression(text, variables, definitions, origin);
        expression.is_constant())
      return {expression({}), origin};

    // Each thread compiles a copy of its own when it first needs one.
    const auto copies = std::make_shared<tbb::enumerable_thread_specific<Expression>>(
      text, variables, definitions, origin);
    return Field([copies](const Vector3 &x) { return copies->local()(x); }, origin);
  }
} // namespace nacre
