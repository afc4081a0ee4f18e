# What all the host's code is compiled with.
get_filename_component(afekit_root ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)
add_library(afekit_options INTERFACE)
target_include_directories(afekit_options INTERFACE ${afekit_root}/src ${afekit_root}/include)
target_compile_definitions(afekit_options INTERFACE _XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
# Fused multiply-add would round differently from one machine, and one engine, to the next.
# The others change no result: they let loops be vectorized, and calls be inlined.
target_compile_options(afekit_options INTERFACE -ffp-contract=off -fno-math-errno
                       -fno-trapping-math -fno-semantic-interposition)

# The instruction sets of src/model/cpu.h, and their flags.
set(afekit_cpus c)
set(afekit_flags_c -DAFE_PLAIN_C -fno-tree-vectorize -fno-tree-slp-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  list(APPEND afekit_cpus avx2 avx512)
  set(afekit_flags_avx2 -mavx2)
  set(afekit_flags_avx512 -mavx512bw -mavx512dq -mavx512vl -mprefer-vector-width=512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  list(APPEND afekit_cpus neon)
endif()

# Adds a layer's kernels/ folder to it, once for each instruction set. Its loops are short, so
# unrolling them pays.
function(afekit_kernels name)
  file(GLOB sources CONFIGURE_DEPENDS ${afekit_root}/src/${name}/kernels/*.c)
  foreach(cpu ${afekit_cpus})
    set(objects afekit_${name}_${cpu})
    add_library(${objects} OBJECT ${sources})
    target_link_libraries(${objects} PRIVATE afekit_options)
    target_compile_definitions(${objects} PRIVATE AFE_TARGET=${cpu})
    target_compile_options(${objects} PRIVATE -funroll-loops ${afekit_flags_${cpu}})
    target_sources(afekit_${name} PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
endfunction()
