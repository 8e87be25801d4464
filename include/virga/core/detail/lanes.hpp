// Vector lanes, and the choice of instructions for them when the program runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace virga::detail {

/// The kernels do the same IEEE operations in each lane under every choice, so samples do not depend on it.
/// To keep that true, a kernel never adds to a product: a compiler may fuse the two where the target allows.
enum class Instructions : std::uint8_t { baseline, avx2, avx512 };

#if defined(__x86_64__)
#define VIRGA_DETAIL_AVX2 [[gnu::target("avx2")]]
#define VIRGA_DETAIL_AVX512 [[gnu::target("avx512f,avx512dq,avx512vl")]]
inline Instructions best_instructions() {
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) return Instructions::avx512;
  return __builtin_cpu_supports("avx2") ? Instructions::avx2 : Instructions::baseline;
}
#else
#define VIRGA_DETAIL_AVX2
#define VIRGA_DETAIL_AVX512
inline Instructions best_instructions() { return Instructions::baseline; }
#endif

/// `Width` doubles or words that arithmetic treats as one (the vector extension of GCC and Clang).
template <std::size_t Width>
struct Lanes {
  using Doubles [[gnu::vector_size(Width * 8)]] = double;
  using Words [[gnu::vector_size(Width * 8)]] = std::uint64_t;
};

// Vectors travel by reference, because the ABI of passing one by value depends on the target.
template <class Vector>
[[gnu::always_inline]] inline void load(Vector& to, const void* from) {
  std::memcpy(&to, from, sizeof(Vector));
}
template <class Vector>
[[gnu::always_inline]] inline void store(void* to, const Vector& from) {
  std::memcpy(to, &from, sizeof(Vector));
}

template <class Kernel>
VIRGA_DETAIL_AVX512 void run_avx512(const Kernel& kernel) {
  kernel.template run<8>();
}
template <class Kernel>
VIRGA_DETAIL_AVX2 void run_avx2(const Kernel& kernel) {
  kernel.template run<4>();
}

/// Calls `kernel.run<Width>()`, which must be `always_inline` in order to be compiled for the target.
template <class Kernel>
void run_in_lanes(Instructions instructions, const Kernel& kernel) {
  switch (instructions) {
    case Instructions::avx512: return run_avx512(kernel);
    case Instructions::avx2: return run_avx2(kernel);
    case Instructions::baseline: return kernel.template run<2>();
  }
}

}  // namespace virga::detail
