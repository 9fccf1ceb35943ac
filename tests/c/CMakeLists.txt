find_package(Threads REQUIRED)

# Every TEST(name) runs in a process of its own.
function(minnorm_test_program target)
  add_executable(${target} harness.c ${ARGN})
  target_include_directories(${target} PRIVATE .)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE -pedantic -Werror)
  target_link_libraries(${target} PRIVATE Threads::Threads m)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} lines REGEX "^TEST\\(")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^TEST\\(([a-z0-9_]+)\\).*" "\\1" name "${line}")
      add_test(NAME ${name} COMMAND ${target} ${name})
      set_tests_properties(${name} PROPERTIES TIMEOUT 600)
    endforeach()
  endforeach()
endfunction()

if(WIN32)
  set(system windows)
  set(helpers windows/imports.c)
else()
  set(system linux)
  set(helpers linux/child.c)
  minnorm_test_program(thread_data_tests problems.c linux/thread_data.c)
  target_link_libraries(thread_data_tests PRIVATE MinNorm::minnorm)
endif()

minnorm_test_program(linked_tests problems.c answers.c errors.c memory.c threads.c floating.c wrapper.cpp scenes.cpp
  ${system}/system.c ${system}/process.c ${helpers})
target_link_libraries(linked_tests PRIVATE MinNorm::minnorm)

# build/test.sh installs Eigen and sets this, so that a plain build needs neither.
if(MINNORM_EIGEN_TESTS)
  find_package(Eigen3 REQUIRED NO_MODULE)
  minnorm_test_program(matrix_tests matrices.cpp)
  target_link_libraries(matrix_tests PRIVATE MinNorm::minnorm Eigen3::Eigen)
endif()

# These watch the process from before the library is loaded, so they must not link to it.
minnorm_test_program(loading_tests ${system}/loading.c ${helpers})
target_include_directories(loading_tests PRIVATE $<TARGET_PROPERTY:MinNorm::minnorm,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(loading_tests PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(loading_tests PROPERTIES BUILD_RPATH ${PROJECT_BINARY_DIR}/lib)
add_dependencies(loading_tests minnorm_native)
