# Read by find_package(virga). virga::all depends on what the consumer's machine has, not the packager's.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Boost 1.74 CONFIG)
include("${CMAKE_CURRENT_LIST_DIR}/virga-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/Compiled.cmake")

find_package(nlohmann_json 3.9 QUIET)
find_package(Eigen3 QUIET NO_MODULE)
if(TARGET nlohmann_json::nlohmann_json AND TARGET Eigen3::Eigen AND NOT TARGET virga::all)
  add_library(virga::all INTERFACE IMPORTED)
  target_link_libraries(virga::all INTERFACE virga::virga nlohmann_json::nlohmann_json Eigen3::Eigen)
endif()

# Each component is a target: `COMPONENTS all` insists on virga::all.
foreach(virga_component IN LISTS virga_FIND_COMPONENTS)
  if(TARGET virga::${virga_component})
    set(virga_${virga_component}_FOUND TRUE)
  elseif(virga_FIND_REQUIRED_${virga_component})
    set(virga_FOUND FALSE)
    set(virga_NOT_FOUND_MESSAGE
        "There is no virga::${virga_component}. The components are 'compiled', and 'all', which needs nlohmann_json and Eigen 3.")
  endif()
endforeach()
