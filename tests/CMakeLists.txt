# Everything here is found by its place in the tree; docs/contributing.md has the rules.
set(support ${CMAKE_CURRENT_SOURCE_DIR}/support)

find_package(Catch2 REQUIRED)
add_library(test_settings INTERFACE)
target_include_directories(test_settings INTERFACE .)
target_compile_definitions(test_settings INTERFACE CATCH_CONFIG_FAST_COMPILE VIRGA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_settings INTERFACE Catch2::Catch2)
target_compile_options(test_settings INTERFACE -O0)  # Optimising takes longer than it saves.
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  set(catch_main Catch2::Catch2WithMain)
  virga_add_precompiled(precompiled_for_tests <catch2/catch_test_macros.hpp>)
else()
  set(catch_main catch_main)
  add_library(catch_main STATIC support/catch_main.cpp)
  target_link_libraries(catch_main PRIVATE test_settings virga_program_settings)
  target_compile_options(catch_main PRIVATE -O0)
  virga_add_precompiled(precompiled_for_tests <catch2/catch.hpp>)
endif()
target_link_libraries(precompiled_for_tests PRIVATE test_settings)

# Sets `result` to those of the further arguments that have a test with this tag.
function(files_tagged result tag)
  set(tagged "")
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} lines REGEX "\\[${tag}\\][^ ]*\"")
    if(lines)
      list(APPEND tagged ${source})
    endif()
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(${result} ${tagged} PARENT_SCOPE)
endfunction()

# A test that reports a skip by exiting with 77.
function(add_script_test name)
  add_test(NAME ${name} COMMAND bash ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

# One program for each folder. Its files are compiled as one, so the headers are parsed once.
set(rooms core workflow cloud noise schedule engine study calibrate forecast io report compat)
if(TARGET virga_cli)
  list(APPEND rooms cli)
endif()
foreach(room IN LISTS rooms)
  file(GLOB sources CONFIGURE_DEPENDS ${room}/*.cpp)
  if(VIRGA_ONLY_THREAD_TESTS)
    files_tagged(sources threads ${sources})
  endif()
  if(NOT sources)
    continue()
  endif()
  virga_add_program(test_${room} ${sources} PRECOMPILED precompiled_for_tests)
  target_link_libraries(test_${room} PRIVATE test_settings ${catch_main})
  set_target_properties(test_${room} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(TARGET virga_cli AND room MATCHES "^(cli|compat)$")
    # A plain path, since a dependency on the target would hold back the compiling of these tests.
    target_compile_definitions(test_${room} PRIVATE VIRGA_PROGRAM="${PROJECT_BINARY_DIR}/virga")
  endif()

  if(room STREQUAL "compat" AND MPI_CXX_HEADER_DIR)
    target_include_directories(test_compat SYSTEM PRIVATE ${MPI_CXX_HEADER_DIR})
    target_compile_definitions(test_compat PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  endif()

  if(VIRGA_ONLY_THREAD_TESTS)
    add_test(NAME ${room}/threads COMMAND test_${room} "[threads]")
    continue()
  endif()
  add_test(NAME ${room} COMMAND test_${room} "~[data]~[.]")
  files_tagged(with_data data ${sources})
  if(with_data)
    add_script_test(${room}/data ${support}/with_data.sh $<TARGET_FILE:test_${room}> "[data]~[.]")
    if(room MATCHES "^(cli|calibrate)$")
      set_tests_properties(${room} ${room}/data PROPERTIES COST 50)  # The longest under the sanitizers.
    endif()
  endif()
endforeach()

if(VIRGA_ONLY_THREAD_TESTS)
  return()
endif()

# Scripts that compile pass @BUILD_DIR/cxxflags, for the flags and the headers that CMake has.
set(folders "$<FILTER:$<TARGET_PROPERTY:virga_all,INTERFACE_INCLUDE_DIRECTORIES>,EXCLUDE,^/usr/include$>")
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/cxxflags
     CONTENT "${CMAKE_CXX_FLAGS} -std=c++20 -pthread -ffp-contract=off \"-I$<JOIN:${folders},\" \"-I>\"\n")
set(script_arguments ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER})

file(GLOB sources CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_script_test(compile_fail/${name} ${support}/compile_fail.sh ${script_arguments} ${source})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS scripts/*.sh)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_script_test(script/${name} ${script} ${script_arguments})
  set_tests_properties(script/${name} PROPERTIES COST 100)  # They take longest, so they start first.
endforeach()
