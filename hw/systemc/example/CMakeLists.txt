# Builds by itself against an installed mmusim, and as a part of mmusim's tests.
cmake_minimum_required(VERSION 3.18)
project(mmu_example CXX)
if(NOT TARGET mmusim::systemc)
  find_package(mmusim REQUIRED)
endif()
set(CMAKE_CXX_STANDARD 17)
add_executable(mmu_example main.cpp)
target_link_libraries(mmu_example PRIVATE mmusim::systemc)
