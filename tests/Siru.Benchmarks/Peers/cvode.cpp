// SUNDIALS CVODE with BDF, a dense solver and the exact Jacobian. Usage: cvode PROBLEM TOLERANCE...
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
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

static std::vector<double> solve(CVRhsFn rates, CVLsJacFn jacobian, std::vector<double> y, double end, double tolerance) {
  SUNContext context;
  SUNContext_Create({}, &context);
  const auto n = static_cast<sunindextype>(y.size());
  N_Vector state = N_VMake_Serial(n, y.data(), context);
  SUNMatrix matrix = SUNDenseMatrix(n, n, context);
  SUNLinearSolver linear = SUNLinSol_Dense(state, matrix, context);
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

int main(int count, char** arguments) {
  for (int i = 2; i < count; ++i) {
    const double tolerance = std::atof(arguments[i]);
    report([&] {
      return std::string(arguments[1]) == "robertson" ? solve(robertson, robertson_jacobian, {1, 0, 0}, 1e5, tolerance)
                                                      : solve(van_der_pol, van_der_pol_jacobian, {2, 0}, 2000, tolerance);
    });
  }
}
