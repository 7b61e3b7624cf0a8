// Tolerances so loose that the answer depends on which steps are taken.
functions {
  vector pendulum(real t, vector y, real gravity, real drive) {
    return [y[2], drive * cos(t) - square(gravity) * sin(y[1]) - 0.1 * y[2]]';
  }
  array[] real older(real t, array[] real y, array[] real theta, array[] real x_r, array[] int x_i) {
    return {theta[1] * y[1] * (1 - y[1] / theta[2]) - y[1] * y[2], (y[1] - theta[3]) * y[2]};
  }
}
parameters {
  real<lower=0.5, upper=2> a;
  real<lower=0.5, upper=2> b;
}
transformed parameters {
  array[3] vector[2] swing = ode_rk45_tol(pendulum, [b, 0]', 0, {0.01, 2.5, 8}, 1e-3, 1e-2, 500, a, 0.3);
}
model {
  target += sum(swing[1]) + sum(swing[2]) + sum(swing[3]);
  target += integrate_ode_rk45(older, {1.0, 2}, 0, {3.0, 12}, {a, 5, b}, {0.0}, {0}, 1e-2, 1e-3, 500)[2, 1];
}
