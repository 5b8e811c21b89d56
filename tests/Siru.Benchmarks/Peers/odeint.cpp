// Boost.odeint as people write it: fixed-size arrays and inlined equations. Usage: odeint PROBLEM TOLERANCE...
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <string>

#include "timing.hpp"

namespace odeint = boost::numeric::odeint;
template <std::size_t N>
using State = std::array<double, N>;

struct Lorenz {
  double sigma = 10, rho = 28, beta = 8.0 / 3;
  void operator()(const State<3>& y, State<3>& rate, double) const {
    rate = {sigma * (y[1] - y[0]), y[0] * (rho - y[2]) - y[1], y[0] * y[1] - beta * y[2]};
  }
};

struct LotkaVolterra {
  void operator()(const State<2>& y, State<2>& rate, double) const {
    rate = {0.5 * y[0] - 0.02 * y[0] * y[1], 0.004 * y[0] * y[1] - 0.4 * y[1]};
  }
};

struct Siru {
  double mu = 0.11, day = 16;
  double chi2 = 0.18, chi3 = 583.47, nu = 1.0 / 23, eta = 1.0 / 14, people = 60.48e6;
  double nu1 = 0.4 * nu, nu2 = 0.6 * nu;
  double tau1 = (chi2 + nu) * (chi2 + eta) / (people * (nu2 + eta + chi2));

  State<7> start() const {
    const double i = chi2 * chi3 / nu1;
    return {people, i, nu1 * i / (chi2 + eta), nu2 * i / (chi2 + eta), 0, 0, nu1 * i / (1 + chi2)};
  }

  void operator()(const State<7>& y, State<7>& rate, double t) const {
    const double infections = (t <= day ? tau1 : tau1 * std::exp(-mu * (t - day))) * y[0] * (y[1] + y[3]);
    const double reported = nu1 * y[1], unreported = nu2 * y[1];
    rate = {-infections, infections - nu * y[1], reported - eta * y[2], unreported - eta * y[3],
            reported,    unreported,             reported - y[6]};
  }
};

struct Lorenz96 {
  static constexpr std::size_t n = 200;
  void operator()(const State<n>& y, State<n>& rate, double) const {
    for (std::size_t i = 2; i < n - 1; ++i) rate[i] = (y[i + 1] - y[i - 2]) * y[i - 1] - y[i] + 8;
    for (const std::size_t i : {std::size_t{0}, std::size_t{1}, n - 1})
      rate[i] = (y[(i + 1) % n] - y[(i + n - 2) % n]) * y[(i + n - 1) % n] - y[i] + 8;
  }
};

// S, E, I and R lie one after the other.
struct Seir {
  static constexpr std::size_t n = 100;
  double beta = 0.04, sigma = 0.25, gamma = 0.2;
  double people[n], contacts[n][n];

  Seir() {
    for (std::size_t i = 0; i < n; ++i) {
      people[i] = 1000 + 50.0 * i;
      for (std::size_t j = 0; j < n; ++j) contacts[i][j] = (1 + (7 * i + 13 * j) % 17 + (i == j ? 300 : 0)) / 100.0;
    }
  }

  State<4 * n> start() const {
    State<4 * n> y{};
    std::copy_n(people, n, y.begin());
    y[0] -= y[2 * n] = 10;
    return y;
  }

  void operator()(const State<4 * n>& y, State<4 * n>& rate, double) const {
    double prevalence[n];
    for (std::size_t j = 0; j < n; ++j) prevalence[j] = y[2 * n + j] / people[j];
    for (std::size_t i = 0; i < n; ++i) {
      double force = 0;
      for (std::size_t j = 0; j < n; ++j) force += contacts[i][j] * prevalence[j];
      const double infections = beta * force * y[i], onsets = sigma * y[n + i], recoveries = gamma * y[2 * n + i];
      rate[i] = -infections;
      rate[n + i] = infections - onsets;
      rate[2 * n + i] = onsets - recoveries;
      rate[3 * n + i] = recoveries;
    }
  }
};

template <class System, std::size_t N>
std::vector<double> dopri5(System system, State<N> y, double end, double tolerance) {
  auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<State<N>>>(tolerance * 1e-3, tolerance);
  odeint::integrate_adaptive(stepper, system, y, 0.0, end, 0.01);
  return {y.begin(), y.end()};
}

std::vector<double> lorenz_sweep() {
  constexpr int members = 32768;
  std::vector<double> finals;
  for (int i = 0; i < members; ++i) {
    State<3> y{0, 1, 2};
    odeint::integrate_n_steps(odeint::runge_kutta4<State<3>>(), Lorenz{10, 1 + 27.0 * i / (members - 1)}, y, 0.0, 0.001, 10000);
    finals.insert(finals.end(), y.begin(), y.end());
  }
  return finals;
}

std::vector<double> siru_sweep(double tolerance) {
  std::vector<double> finals;
  for (int i = 0; i < 64; ++i) {
    for (int j = 0; j < 64; ++j) {
      const Siru model{0.05 + 0.25 * i / 63, 5 + 20.0 * j / 63};
      const auto y = dopri5(model, model.start(), 100, tolerance);
      finals.insert(finals.end(), y.begin(), y.end());
    }
  }
  return finals;
}

std::vector<double> solve(const std::string& problem, double tolerance) {
  if (problem == "lorenz") return dopri5(Lorenz{}, State<3>{0, 1, 2}, 10, tolerance);
  if (problem == "lotka-volterra") return dopri5(LotkaVolterra{}, State<2>{20, 40}, 50, tolerance);
  if (problem == "siru") return dopri5(Siru{}, Siru{}.start(), 100, tolerance);
  if (problem == "siru-sweep") return siru_sweep(tolerance);
  if (problem == "lorenz-sweep") return lorenz_sweep();
  if (problem == "seir-100") {
    static const Seir model;
    return dopri5(std::cref(model), model.start(), 100, tolerance);
  }
  State<Lorenz96::n> y;
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = 8 + std::sin(static_cast<double>(i));
  return dopri5(Lorenz96{}, y, 1, tolerance);
}

int main(int count, char** arguments) {
  for (int i = 2; i < count; ++i) report([&] { return solve(arguments[1], std::atof(arguments[i])); });
}
