# The timing loops that run.py loads. Bullet and CGAL come from the system's packages.
find_package(PkgConfig REQUIRED)
pkg_check_modules(BULLET64 REQUIRED IMPORTED_TARGET bullet-float64)

add_library(minnorm_timing MODULE own.cpp collision.cpp loaded.cpp bullet.cpp cgal.cpp)
target_compile_options(minnorm_timing PRIVATE -O3 -march=native)
target_link_libraries(minnorm_timing PRIVATE MinNorm::minnorm PkgConfig::BULLET64 gmp mpfr)
set_target_properties(minnorm_timing PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
