# `cmake --install`, the files that find_package reads, and the Debian package and tarball.
include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/virga)

install(DIRECTORY include/virga TYPE INCLUDE FILES_MATCHING PATTERN "*.[hi]pp")
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
if(TARGET virga_cli)
  install(TARGETS virga_cli)
endif()

install(TARGETS virga EXPORT virga-targets)
install(EXPORT virga-targets NAMESPACE virga:: DESTINATION ${config_dir})
write_basic_package_version_file(virga-config-version.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/virga-config.cmake ${PROJECT_BINARY_DIR}/virga-config-version.cmake cmake/Compiled.cmake cmake/src.cpp
        DESTINATION ${config_dir})

# A project that installs virga along with itself has its own packaging.
if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
  if(DPKG_SHLIBDEPS)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_CONTACT "The virga authors")
  set(CPACK_PACKAGE_DESCRIPTION "A header-only C++20 workflow simulator and its command-line program.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ${VIRGA_BUILD_CLI})
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libboost-dev (>= 1.74)")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "nlohmann-json3-dev, libeigen3-dev")
  include(CPack)
endif()
