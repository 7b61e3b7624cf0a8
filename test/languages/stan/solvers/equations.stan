// The algebraic solvers and integrate_1d.
functions {
  vector binding(vector y, vector total, real constant) {
    return [y[1] + constant * y[1] * y[2] - total[1], y[2] + constant * y[1] * y[2] - total[2]]';
  }
  vector kepler(vector angle, real eccentricity, array[] real mean_anomaly) {
    return angle - eccentricity * sin(angle) - to_vector(mean_anomaly);
  }
  vector older(vector y, vector theta, array[] real x_r, array[] int x_i) {
    return [y[1] ^ x_i[1] + y[1] - theta[1] * x_r[1], exp(y[2]) - y[1] - theta[2]]';
  }
  real bell(real x, real xc, array[] real theta, array[] real x_r, array[] int x_i) {
    return exp(-square((x - theta[1]) / theta[2])) * (x_r[1] + x ^ x_i[1]);
  }
  real singular(real x, real xc, array[] real theta, array[] real x_r, array[] int x_i) {
    return x ^ (theta[1] - 1) * (x > 0.5 ? xc : 1 - x) ^ (theta[2] - 1);
  }
}
transformed data {
  vector[2] known = solve_newton(binding, [1, 1]', [2, 3]', 0.5);
}
parameters {
  vector<lower=0.3, upper=2>[2] total;
  real<lower=0.1, upper=0.9> share;
}
transformed parameters {
  vector[2] free = solve_newton(binding, total, total, 3 * share);
  vector[3] angles = solve_powell(kepler, [1, 2, 3]', share, {0.5, 2, 4});
}
model {
  array[2] real theta = to_array_1d(total);
  target += dot_product(free, known) + dot_self(angles);
  target += sum(solve_newton_tol(binding, [1, 1]', 1e-12, 1e-12, 100, total, share));
  target += solve_powell_tol(kepler, [1]', 1e-12, 1e-9, 1000, share, {total[1]})[1];
  target += sum(algebra_solver(older, [1, 0]', total, {2.0}, {3}));
  target += sum(algebra_solver_newton(older, [1, 0]', total, {1.5}, {5}, 1e-12, 1e-12, 100));
  target += integrate_1d(bell, -share, total[1], theta, {1.0}, {2});
  target += integrate_1d(bell, share, positive_infinity(), theta, {2.0}, {0}, 1e-10);
  target += integrate_1d(bell, negative_infinity(), -share, theta, {2.0}, {0});
  target += integrate_1d(bell, negative_infinity(), positive_infinity(), theta, {0.5}, {0});
  target += integrate_1d(singular, 0, 1, theta, {0.0}, {0});
}
generated quantities {
  real area = integrate_1d(bell, 0, 3, to_array_1d(total), {1.0}, {1});
}
