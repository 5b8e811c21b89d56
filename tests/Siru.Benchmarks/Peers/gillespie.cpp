// Gillespie's direct method for one SIR model. Arguments: the generator, then the number of epidemics.
// Prints the processor's seconds, then the mean final size.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <random>
#include <string>

// Blackman and Vigna's xoshiro256+, about the quickest generator in common use.
struct Xoshiro {
  uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0x2545f4914f6cdd1d};
  uint64_t operator()() {
    const uint64_t result = s[0] + s[3], shifted = s[1] << 17;
    s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return result;
  }
};

template <class Generator>
double mean_final_size(Generator generator, long runs) {
  constexpr int people = 10000;
  constexpr double beta = 2, gamma = 1, end = 200;
  const auto uniform = [&] { return (static_cast<int64_t>(generator() >> 12) + 0.5) * 0x1p-52; };
  double total = 0;
  for (long run = 0; run < runs; ++run) {
    int s = people - 1, i = 1, r = 0;
    for (double t = 0; i > 0;) {
      const double infection = beta / people * s * i, all = infection + gamma * i;
      if ((t -= std::log(uniform()) / all) > end) break;
      const int infects = uniform() * all < infection;
      s -= infects, i += 2 * infects - 1, r += 1 - infects;
    }
    total += r;
  }
  return total / runs;
}

int main(int, char** arguments) {
  const long runs = std::atol(arguments[2]);
  const double mean =
      std::string(arguments[1]) == "xoshiro" ? mean_final_size(Xoshiro(), runs) : mean_final_size(std::mt19937_64(1), runs);
  std::printf("%.17g %.17g\n", static_cast<double>(std::clock()) / CLOCKS_PER_SEC, mean);
}
