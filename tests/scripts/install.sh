#!/usr/bin/env bash
# Builds and runs the README's first program outside the checkout, by each way of installing.
# The ways take turns with GCC and Clang, at -O0. With VIRGA_FULL_INSTALL_TEST=1 each way uses both, at -O2,
# and the packages hold the virga command, which is run too. Two ways use virga::compiled, and two link a second unit.
set -euo pipefail
source=$(cd "$1" && pwd) cxx=$3 full=${VIRGA_FULL_INSTALL_TEST:-}
for tool in git ninja dpkg-deb dpkg-shlibdeps; do
  command -v $tool >/dev/null || { echo "skipped: $tool is not installed" && exit 77; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() { echo "$*" >&2 && exit 1; }
quietly() { "$@" >log 2>&1 || { cat log && fail "failed: $*"; }; }

compilers=("$cxx")
if [[ $("$cxx" --version) == *clang* ]]; then others=(g++); else others=(clang++-16 clang++); fi
for other in "${others[@]}"; do
  command -v "$other" >/dev/null && compilers+=("$other") && break
done
if [[ $full ]]; then level=-O2 program=ON; else level=-O0 program=OFF; fi

# A repository of the working tree, so that FetchContent sees edits that are not committed.
mkdir repository consumer tarball
cp -R "$source"/{CMakeLists.txt,LICENSE,README.md,cmake,docs,examples,include,tests} repository
quietly git -C repository init
quietly git -C repository add .
quietly git -C repository -c user.name=test -c user.email= -c commit.gpgsign=false commit -m "Copy the tree"

quietly cmake -S repository -B packaging -G Ninja -DCMAKE_CXX_COMPILER="$cxx" -DVIRGA_BUILD_CLI=$program
quietly cmake --build packaging --target package
quietly cmake --install packaging --prefix "$work/installed"
tar -xzf packaging/virga-*.tar.gz -C tarball --strip-components=1
dpkg-deb --extract packaging/virga_*.deb deb
[[ $(dpkg-deb --field packaging/virga_*.deb Depends) == *libboost-dev* ]] || fail "the .deb does not ask for Boost"

bash repository/tests/support/readme_program.sh repository/README.md >consumer/main.cpp
cat >consumer/second.cpp <<'END'
#include <virga/virga.hpp>
virga::Result second(const virga::BasicSimulation& simulation) { return simulation.repeat(); }
END
cat >consumer/all.cpp <<'END'
#if !__has_include(<Eigen/Core>) || !__has_include(<nlohmann/json.hpp>) || !__has_include(<virga/io.hpp>)
#error virga::all lacks an include path
#endif
END
cat >consumer/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)
if(CHECKOUT)
  add_subdirectory(${CHECKOUT} virga)
elseif(URL)
  include(FetchContent)
  FetchContent_Declare(virga GIT_REPOSITORY ${URL} GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(virga)
else()
  find_package(virga 999 QUIET)
  if(virga_FOUND)
    message(FATAL_ERROR "The version file accepts any version")
  endif()
  find_package(virga 1.0 REQUIRED)
endif()
if(TARGET virga_cli OR TARGET test_core)
  message(FATAL_ERROR "A consumer must not build virga's programs")
endif()
add_executable(main main.cpp ${SECOND})
if(COMPILED)
  target_link_libraries(main PRIVATE virga::compiled)
else()
  target_link_libraries(main PRIVATE virga::virga)
endif()
if(NOT CMAKE_DISABLE_FIND_PACKAGE_Eigen3)
  add_library(with_all OBJECT all.cpp)
  target_link_libraries(with_all PRIVATE virga::all)
elseif(TARGET virga::all)
  message(FATAL_ERROR "virga::all exists without Eigen")
endif()
END

only_boost=(-DCMAKE_DISABLE_FIND_PACKAGE_{nlohmann_json,Eigen3,Catch2,CLI11,ZLIB,MPI,benchmark}=ON)
with_cmake() {
  quietly cmake -S consumer -B out -G Ninja -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS=$level "$@"
  quietly cmake --build out
}
build_by() {
  case $1 in
    include_path) quietly "$compiler" -std=c++20 $level -pthread -Irepository/include consumer/main.cpp -o out/main ;;
    add_subdirectory) with_cmake -DCHECKOUT="$work/repository" -DCOMPILED=ON ;;
    FetchContent) with_cmake -DURL="file://$work/repository" "${only_boost[@]}" ;;
    find_package) with_cmake -DCMAKE_PREFIX_PATH="$work/installed" "${only_boost[@]}" -DSECOND=second.cpp ;;
    tarball) with_cmake -DCMAKE_PREFIX_PATH="$work/tarball" ;;
    deb) with_cmake -DCMAKE_PREFIX_PATH="$work/deb/usr" -DSECOND=second.cpp -DCOMPILED=ON ;;
  esac
}

turn=0
for way in include_path add_subdirectory FetchContent find_package tarball deb; do
  for compiler in "${compilers[@]}"; do
    [[ $full || $compiler == "${compilers[turn % ${#compilers[@]}]}" ]] || continue
    rm -rf out && mkdir out
    build_by $way
    output=$(out/main)
    [[ $output && $output == "${first_output:=$output}" ]] || fail "$way printed '$output', not '$first_output'"
    echo "$way with $compiler: $output"
  done
  turn=$((turn + 1))
done

if [[ $full ]]; then
  for prefix in installed tarball deb/usr; do
    $prefix/bin/virga simulate montage --cloud 8xt2.medium --noise noisiness:montage/8xt2.medium --runs 1000 |
      grep -i makespan || fail "the virga command of $prefix gave no makespan"
  done
fi
