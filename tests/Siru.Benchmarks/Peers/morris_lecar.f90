! The Morris-Lecar model of tests/reference/bifurcations.json for AUTO-07p, with its exact Jacobian. PAR(1) is the current.

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: v, n, calcium, potassium, pace

  v = u(1)
  n = u(2)
  calcium = tanh((v + 1.2d0)/18)
  potassium = tanh((v - 12)/17.4d0)
  pace = 0.23d0*cosh((v - 12)/34.8d0)
  f(1) = (par(1) - 2*(v + 60) - 8*n*(v + 84) - 2*(1 + calcium)*(v - 120))/20
  f(2) = ((1 + potassium)/2 - n)*pace
  if (ijac == 0) return

  dfdu(1, 1) = (-2 - 8*n - 2*(1 + calcium) - (1 - calcium**2)*(v - 120)/9)/20
  dfdu(1, 2) = -0.4d0*(v + 84)
  dfdu(2, 1) = (pace*(1 - potassium**2) + ((1 + potassium)/2 - n)*0.23d0*sinh((v - 12)/34.8d0))/34.8d0
  dfdu(2, 2) = -pace
  if (ijac == 1) return

  dfdp(1, 1) = 0.05d0
  dfdp(2, 1) = 0
end subroutine

! AUTO is given the equilibrium at the low end of the range, which Siru has to find.
subroutine stpnt(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t

  par(1) = -30
  u = (/ -74.8934d0, 4.59577d-5 /)
end subroutine

subroutine bcnd
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine
