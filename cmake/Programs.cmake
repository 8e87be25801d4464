# How the project's own programs are compiled. None of this reaches a user of the library.
if(NOT TARGET virga::all)
  message(FATAL_ERROR "virga's programs need nlohmann_json and Eigen 3; see docs/install.md. "
                      "For the library alone, pass -DVIRGA_BUILD_CLI=OFF.")
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
set(virga_precompiled ${CMAKE_CURRENT_LIST_DIR}/precompiled.hpp)

add_library(virga_program_settings INTERFACE)
target_link_libraries(virga_program_settings INTERFACE virga::all virga::compiled)
target_compile_options(virga_program_settings INTERFACE -Wall -Wextra -Wconversion)
target_compile_options(virga_compiled PRIVATE -Wall -Wextra -Wconversion)
# Tests spend most of their time in the engine, so it is optimised even where they are not.
target_compile_options(virga_compiled PRIVATE $<$<CONFIG:Test>:-O1>)
set_target_properties(virga_compiled PROPERTIES CXX_EXTENSIONS OFF)

# A target that only precompiles precompiled.hpp and any further headers.
function(virga_add_precompiled name)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE virga_program_settings)
  target_precompile_headers(${name} PRIVATE ${virga_precompiled} ${ARGN})
endfunction()

# Programs spend most of their build on the same inline functions and templates. Clang can compile those of a
# precompiled header into one object, and leave them out of every program that uses it.
if(VIRGA_SHARE_HEADER_CODE)
  set(umbrellas virga io calibrate forecast report)
  list(TRANSFORM umbrellas REPLACE ".+" "<virga/\\0.hpp>")
  virga_add_precompiled(all_headers ${umbrellas})
  target_compile_options(all_headers PRIVATE -fpch-codegen)
  set(pch ${PROJECT_BINARY_DIR}/CMakeFiles/all_headers.dir/cmake_pch.hxx.pch)
  string(TOUPPER ${CMAKE_BUILD_TYPE} config)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${config}}")
  add_custom_command(OUTPUT header_code.o DEPENDS all_headers ${pch}
                     COMMAND ${CMAKE_CXX_COMPILER} ${flags} -Qunused-arguments -ffp-contract=off -c ${pch} -o header_code.o)
  add_library(header_code STATIC ${PROJECT_BINARY_DIR}/header_code.o)
  set_target_properties(header_code PROPERTIES LINKER_LANGUAGE CXX)
  # The object has functions that nothing calls and that would not link. GNU ld takes minutes over its sections.
  target_link_options(header_code INTERFACE -fuse-ld=lld LINKER:--gc-sections)
endif()

# virga_compile_as_program(TARGET [PRECOMPILED]): the second is a target of virga_add_precompiled.
function(virga_compile_as_program name)
  target_link_libraries(${name} PRIVATE virga_program_settings)
  if(VIRGA_SHARE_HEADER_CODE)
    target_precompile_headers(${name} REUSE_FROM all_headers)
    target_link_libraries(${name} PRIVATE header_code)
  elseif(ARGN)
    target_precompile_headers(${name} REUSE_FROM ${ARGN})
  endif()
endfunction()

# virga_add_program(NAME SOURCE... [PRECOMPILED TARGET])
function(virga_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" PRECOMPILED "")
  add_executable(${name} ${given_UNPARSED_ARGUMENTS})
  virga_compile_as_program(${name} ${given_PRECOMPILED})
endfunction()
