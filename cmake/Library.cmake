# virga::virga is what virga.hpp needs. virga::all adds what the io, calibrate, forecast and report headers need.
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(nlohmann_json 3.9 QUIET)
find_package(Eigen3 QUIET NO_MODULE)

add_library(virga INTERFACE)
add_library(virga::virga ALIAS virga)
target_include_directories(virga INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(virga INTERFACE cxx_std_20)
# A fused multiply-add rounds differently, and would make samples depend on the processor.
target_compile_options(virga INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang,AppleClang>:-ffp-contract=off>)
target_link_libraries(virga INTERFACE Boost::headers Threads::Threads)
include(${CMAKE_CURRENT_LIST_DIR}/Compiled.cmake)

if(TARGET nlohmann_json::nlohmann_json AND TARGET Eigen3::Eigen)
  add_library(virga_all INTERFACE)
  add_library(virga::all ALIAS virga_all)
  target_link_libraries(virga_all INTERFACE virga nlohmann_json::nlohmann_json Eigen3::Eigen)
endif()
