add_library(mbrx_design STATIC filters.cpp minimax.cpp render.cpp)
target_include_directories(mbrx_design INTERFACE .)
target_link_libraries(mbrx_design PRIVATE mbrx::cmodel Eigen3::Eigen fmt::fmt ZLIB::ZLIB)
mbrx_warnings(mbrx_design)

add_executable(mbrx-design-filters main.cpp)
target_link_libraries(mbrx-design-filters PRIVATE mbrx_design)
mbrx_warnings(mbrx-design-filters)
