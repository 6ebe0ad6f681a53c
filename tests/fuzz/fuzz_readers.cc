#include <nacre/input/abaqus/read_deck.h>
#include <nacre/input/nastran/read_bulk_data.h>
#include <nacre/input/read_case.h>
#include <nacre/input/text_file.h>

#include <fstream>
#include <iostream>
#include <random>

// Usage: fuzz_readers ROUNDS FILE...
// Reads seeded mutations of each file. Each must be read or get an Error; any other
// exception ends the run, as the sanitizers do. The mutant that did it is left in the
// working directory.

namespace
{
  void
  mutate(std::string &text, std::mt19937 &random)
  {
    static const std::vector<std::string> words = {",",
                                                   "\n",
                                                   "*",
                                                   "=",
                                                   "\"",
                                                   "-1",
                                                   "0",
                                                   "1e308",
                                                   "99999999999",
                                                   "nan",
                                                   "(",
                                                   ":",
                                                   "\\",
                                                   "/",
                                                   "\xFF",
                                                   ", GENERATE",
                                                   "THRU",
                                                   "\n=,*1,==\n=9\n",
                                                   "\nINCLUDE 'mutant.bdf'\n",
                                                   "\t",
                                                   "+",
                                                   "\n*INCLUDE, INPUT=mutant.inp\n",
                                                   "\ninclude mutant.prm\n",
                                                   "\n*END STEP\n",
                                                   "\nend\n"};
    const auto position = [&] { return random() % (text.size() + 1); };
    const auto line_at = [&](const std::size_t at) { return text.rfind('\n', at) + 1; };
    const std::size_t at = position();
    const std::size_t other = line_at(position());
    const std::size_t length = text.find('\n', other) + 1 - other;
    switch (random() % 6)
      {
        case 0:
          text.erase(at, 1 + random() % 8);
          break;
        case 1:
          text.insert(at, words[random() % words.size()]);
          break;
        case 2:
          text.replace(at, 1, 1, "0123456789,. "[random() % 13]);
          break;
        case 3:
          text.erase(other, length);
          break;
        case 4:
          text.insert(line_at(at), text.substr(other, length));
          break;
        default:
          text.replace(at, 1, 1, static_cast<char>(random()));
      }
  }

  template <typename Reader>
  bool
  succeeds(const Reader &read)
  {
    try
      {
        read();
        return true;
      }
    catch (const nacre::Error &)
      {
        return false;
      }
  }

  /// Whether the file can be read as a model or as a mesh.
  bool
  is_read(const std::filesystem::path &path)
  {
    const bool is_mesh = path.extension() == ".bdf"
                           ? succeeds([&] { nacre::decks::nastran::read_mesh(path, {}); })
                           : path.extension() == ".inp" && succeeds([&] {
                               nacre::decks::abaqus::read_deck_mesh(path, {});
                             });
    return succeeds([&] { nacre::read_case(path); }) || is_mesh;
  }
} // namespace

int
main(int argc, char **argv)
{
  const std::vector<std::string> arguments(argv, argv + argc);
  for (std::size_t i = 2; i < arguments.size(); ++i)
    {
      const std::string original = nacre::read_file(arguments[i]);
      const std::string mutant =
        "mutant" + std::filesystem::path(arguments[i]).extension().string();
      const int n_rounds = std::stoi(arguments[1]);
      int n_read = 0;
      for (int round = 0; round < n_rounds; ++round)
        {
          std::mt19937 random(round);
          std::string text = original;
          for (int count = 0; count <= round % 4; ++count)
            mutate(text, random);
          std::ofstream(mutant) << text;
          n_read += is_read(mutant) ? 1 : 0;
        }
      std::cout << arguments[i] << ": " << n_read << " of " << n_rounds
                << " mutants were read\n";
      if (!is_read(arguments[i]) || n_read == 0 || n_read == n_rounds)
        return 1;
    }
}
