# The readers need no deal.II, so they are built once more, with the sanitizers.
file(GLOB_RECURSE readers CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/source/input/*.cc ${PROJECT_SOURCE_DIR}/source/model/*.cc)
# The command line is parsed by Boost and the mesh files by Gmsh, so both are left out.
list(FILTER readers EXCLUDE REGEX "/input/(command_line|meshes/)")
add_executable(fuzz_readers fuzz_readers.cc ${readers}
  ${PROJECT_SOURCE_DIR}/source/base/pattern.cc ${PROJECT_SOURCE_DIR}/source/base/text.cc)
set_target_properties(fuzz_readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
nacre_group_by_part()
target_include_directories(fuzz_readers PRIVATE ${PROJECT_SOURCE_DIR}/include)
# Without extensions the standard is named in the command, which clang-tidy needs.
set_target_properties(fuzz_readers PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_compile_definitions(fuzz_readers PRIVATE _GLIBCXX_ASSERTIONS)
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
target_compile_options(fuzz_readers PRIVATE -O0 -g1 ${sanitizers})
target_link_options(fuzz_readers PRIVATE ${sanitizers})
# Expressions need TBB, which the program gets through deal.II.
find_library(NACRE_tbb_LIBRARY tbb REQUIRED)
target_link_libraries(fuzz_readers nacre_dependencies ${NACRE_tbb_LIBRARY})

set(prm ${PROJECT_SOURCE_DIR}/prm)
add_test(NAME fuzz COMMAND fuzz_readers 600 ${prm}/decks/bracket.inp ${prm}/decks/panel.inp
  ${prm}/benchmarks/laminate.prm ${prm}/structures/box_girder.prm ${prm}/adaptive/l_plate.bdf
  ${prm}/decks/stiffened_panel.bdf ${CMAKE_CURRENT_SOURCE_DIR}/connections.bdf
  ${CMAKE_CURRENT_SOURCE_DIR}/connections.inp ${CMAKE_CURRENT_SOURCE_DIR}/seed.json)
# Leaks are not looked for: that needs ptrace, which containers may forbid.
set_tests_properties(fuzz PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
