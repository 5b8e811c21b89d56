// The least time of a repeated run, and the line that a solver peer prints for each tolerance: seconds, then the answer.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

template <class Run>
void report(Run run) {
  using clock = std::chrono::steady_clock;
  std::vector<double> answer;
  double best = 1e300, spent = 0;
  for (int i = 0; (i < 3 && spent < 0.5) || spent < 0.03; ++i) {
    const auto start = clock::now();
    answer = run();
    const double seconds = std::chrono::duration<double>(clock::now() - start).count();
    best = std::min(best, seconds);
    spent += seconds;
  }
  std::printf("%.17g", best);
  for (const double value : answer) std::printf(" %.17g", value);
  std::printf("\n");
}
