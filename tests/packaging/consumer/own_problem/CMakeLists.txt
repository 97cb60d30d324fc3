if(NOT KERSHAW_URL)
    find_package(kershaw REQUIRED COMPONENTS Fortran)
endif()

add_executable(own_problem "${examples}/fortran/own_problem.f90")
set_target_properties(own_problem PROPERTIES OUTPUT_NAME fortran_shared)
target_link_libraries(own_problem PRIVATE kershaw::fortran)

# A user's library that links kershaw can be exported in turn.
add_library(physics INTERFACE)
target_link_libraries(physics INTERFACE kershaw::fortran)
install(TARGETS physics EXPORT physics)
install(EXPORT physics DESTINATION share/physics)
