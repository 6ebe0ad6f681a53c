foreach(name kernel factorization)
  add_executable(${name}_benchmark EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(${name}_benchmark nacre_library)
  nacre_setup_target(${name}_benchmark ${CMAKE_BUILD_TYPE})
endforeach()

# Nothing is timed here: this only shows that the benchmark can still run nacre.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME performance/smallest_case
  COMMAND Python3::Interpreter -B -c
          "import runs; assert runs.nacre('paraboloid_2', 4, (8, 8))['checks']['published deflection']['passed']"
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(performance/smallest_case PROPERTIES ENVIRONMENT NACRE=$<TARGET_FILE:nacre>)
