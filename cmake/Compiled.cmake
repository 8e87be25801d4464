# virga::compiled is virga::virga with the engine compiled once, in the project that uses it and with its flags.
# It is built only if a target links it.
if(NOT TARGET virga::compiled AND CMAKE_CXX_COMPILER_LOADED)
  add_library(virga_compiled STATIC EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/src.cpp)
  add_library(virga::compiled ALIAS virga_compiled)
  target_compile_definitions(virga_compiled PUBLIC VIRGA_SEPARATE_COMPILATION)
  target_link_libraries(virga_compiled PUBLIC virga::virga)
endif()
