# The target `papers` builds all five. As tests they run quickly without data, and in full on it.
add_library(paper_support STATIC EXCLUDE_FROM_ALL paper.cpp)
virga_compile_as_program(paper_support)
target_compile_options(paper_support PUBLIC $<$<CONFIG:Release>:-O1>)  # Their time goes on the engine.
add_custom_target(papers)
foreach(name IN ITEMS matha bertot bux al_haboobi kecskemeti)
  virga_add_program(paper_${name} ${name}.cpp)
  target_link_libraries(paper_${name} PRIVATE paper_support)
  add_dependencies(papers paper_${name})
  if(NOT VIRGA_BUILD_TESTS)
    set_target_properties(paper_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
    continue()
  endif()
  add_test(NAME example/${name} COMMAND paper_${name} --quick figures-quick)
  add_test(NAME script/paper/${name}
           COMMAND bash ${PROJECT_SOURCE_DIR}/tests/support/with_data.sh $<TARGET_FILE:paper_${name}>)
  set_tests_properties(script/paper/${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
