// SUNDIALS CVODE with BDF, a dense or a band solver and the exact Jacobian. Usage: cvode PROBLEM TOLERANCE...
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <cstdlib>
#include <string>

#include "timing.hpp"

// The matrix is stored by columns.
static int fill(double* target, std::initializer_list<double> values) {
  std::copy(values.begin(), values.end(), target);
  return 0;
}

static int robertson(double, N_Vector state, N_Vector rate, void*) {
  const double* y = NV_DATA_S(state);
  const double decay = 0.04 * y[0] - 1e4 * y[1] * y[2], pairing = 3e7 * y[1] * y[1];
  return fill(NV_DATA_S(rate), {-decay, decay - pairing, pairing});
}

static int robertson_jacobian(double, N_Vector state, N_Vector, SUNMatrix matrix, void*, N_Vector, N_Vector, N_Vector) {
  const double* y = NV_DATA_S(state);
  return fill(SM_DATA_D(matrix), {-0.04, 0.04, 0, 1e4 * y[2], -1e4 * y[2] - 6e7 * y[1], 6e7 * y[1], 1e4 * y[1], -1e4 * y[1], 0});
}

static int van_der_pol(double, N_Vector state, N_Vector rate, void*) {
  const double* y = NV_DATA_S(state);
  return fill(NV_DATA_S(rate), {y[1], 1000 * (1 - y[0] * y[0]) * y[1] - y[0]});
}

static int van_der_pol_jacobian(double, N_Vector state, N_Vector, SUNMatrix matrix, void*, N_Vector, N_Vector, N_Vector) {
  const double* y = NV_DATA_S(state);
  return fill(SM_DATA_D(matrix), {0, -2000 * y[0] * y[1] - 1, 1, 1000 * (1 - y[0] * y[0])});
}

static int fisher(double, N_Vector state, N_Vector rate, void*) {
  const double* u = NV_DATA_S(state);
  double* du = NV_DATA_S(rate);
  const sunindextype n = NV_LENGTH_S(state);
  const double diffusion = n * n / 100.0;
  du[0] = diffusion * (u[1] - u[0]) + u[0] * (1 - u[0]);
  for (sunindextype i = 1; i < n - 1; ++i) du[i] = diffusion * (u[i - 1] - 2 * u[i] + u[i + 1]) + u[i] * (1 - u[i]);
  du[n - 1] = diffusion * (u[n - 2] - u[n - 1]) + u[n - 1] * (1 - u[n - 1]);
  return 0;
}

static int fisher_jacobian(double, N_Vector state, N_Vector, SUNMatrix matrix, void*, N_Vector, N_Vector, N_Vector) {
  const double* u = NV_DATA_S(state);
  const sunindextype n = NV_LENGTH_S(state);
  const double diffusion = n * n / 100.0;
  for (sunindextype j = 0; j < n; ++j) {
    double* diagonal = SM_COLUMN_B(matrix, j);
    if (j > 0) diagonal[-1] = diffusion;
    if (j < n - 1) diagonal[1] = diffusion;
    diagonal[0] = 1 - 2 * u[j] - diffusion * ((j > 0) + (j < n - 1));
  }
  return 0;
}

static std::vector<double> solve(CVRhsFn rates, CVLsJacFn jacobian, std::vector<double> y, double end, double tolerance) {
  SUNContext context;
  SUNContext_Create({}, &context);
  const auto n = static_cast<sunindextype>(y.size());
  N_Vector state = N_VMake_Serial(n, y.data(), context);
  const bool banded = rates == fisher;
  SUNMatrix matrix = banded ? SUNBandMatrix(n, 1, 1, context) : SUNDenseMatrix(n, n, context);
  SUNLinearSolver linear = banded ? SUNLinSol_Band(state, matrix, context) : SUNLinSol_Dense(state, matrix, context);
  void* solver = CVodeCreate(CV_BDF, context);
  CVodeInit(solver, rates, 0, state);
  CVodeSStolerances(solver, tolerance, tolerance * 1e-3);
  CVodeSetLinearSolver(solver, linear, matrix);
  CVodeSetJacFn(solver, jacobian);
  CVodeSetMaxNumSteps(solver, 10000000);
  double reached;
  CVode(solver, end, state, &reached, CV_NORMAL);
  CVodeFree(&solver);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(state);
  SUNContext_Free(&context);
  return y;
}

static std::vector<double> solve(const std::string& problem, double tolerance) {
  if (problem == "robertson") return solve(robertson, robertson_jacobian, {1, 0, 0}, 1e5, tolerance);
  if (problem == "van-der-pol") return solve(van_der_pol, van_der_pol_jacobian, {2, 0}, 2000, tolerance);
  std::vector<double> u(std::stoul(problem.substr(problem.find('-') + 1)));
  std::fill_n(u.begin(), u.size() / 20, 1);
  return solve(fisher, fisher_jacobian, u, 5, tolerance);
}

int main(int count, char** arguments) {
  for (int i = 2; i < count; ++i) report([&] { return solve(arguments[1], std::atof(arguments[i])); });
}
