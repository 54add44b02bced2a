# Builds by itself, against an installed mmusim.
cmake_minimum_required(VERSION 3.18)
project(belady C)
find_package(mmusim 1.0 REQUIRED)
add_executable(belady main.c)
target_link_libraries(belady PRIVATE mmusim::mmusim)
