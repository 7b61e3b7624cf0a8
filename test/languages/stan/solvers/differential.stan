// Every solver of differential equations, with slopes that loop, branch and read data.
functions {
  vector predation(real t, vector y, vector rates) {
    return [(rates[1] - rates[2] * y[2]) * y[1], (rates[3] * y[1] - 1) * y[2]]';
  }
  vector linear(real t, vector y, matrix A, real frequency, vector push) {
    return A * y + cos(frequency * t) * push;
  }
  vector dosed(real t, vector y, real rate, array[] real starts, array[] int amounts) {
    real inflow = 0;
    for (k in 1 : size(starts)) {
      if (t > starts[k] && t < starts[k] + 0.5) {
        inflow += amounts[k];
      }
    }
    return inflow - rate * y;
  }
  // The loop ends when the state says so, which takes scalar code.
  vector rooted(real t, vector y, real rate) {
    real x = 1 + y[1];
    while (abs(x * x - y[1]) > 1e-13) {
      x = (x + y[1] / x) / 2;
    }
    return [rate * x - y[1] / 2]';
  }
  vector subject(real t, vector y, vector rates, int which) {
    return -rates[which] * y;
  }
  array[] real older(real t, array[] real y, array[] real theta, array[] real x_r, array[] int x_i) {
    return {-theta[1] * y[1] + x_r[1], theta[1] * y[1] - theta[2] * y[2] ^ x_i[1]};
  }
}
transformed data {
  array[3] real times = {0.4, 1.5, 3};
  array[3] int counts = {2, 1, 3};
  array[3] vector[2] known = ode_bdf(predation, [1, 2]', 0, times, [1, 0.5, 0.7]');
}
parameters {
  vector<lower=0.2, upper=2>[3] rates;
  vector<lower=0.5, upper=2>[2] first;
  real<lower=-1, upper=0> start;
  real<lower=1, upper=2> last;
  vector<lower=0.2, upper=2>[20] each;
}
transformed parameters {
  array[3] vector[2] a = ode_rk45(predation, first, 0, times, rates);
  array[3] vector[2] b = ode_ckrk(predation, first, start, times, rates);
  array[2] vector[2] c = ode_adams(predation, [1, 1]', 0, {0.5, last}, rates);
  array[3] vector[2] d = ode_bdf(linear, first, 0, times, [[-500 * rates[1], 1], [rates[2], -1]], rates[3], first);
}
model {
  array[3] real theta = to_array_1d(rates);
  array[2] real y0 = to_array_1d(first);
  for (k in 1 : 3) {
    target += sum(a[k] .* known[k]) + sum(b[k]) - sum(d[k]);
  }
  target += c[2, 1];
  target += ode_rk45_tol(dosed, [0]', 0, times, 1e-10, 1e-10, 10000, rates[1], {0.0, 1, 2}, counts)[3, 1];
  target += ode_ckrk_tol(rooted, first[1 : 1], 0, {last}, 1e-9, 1e-9, 10000, rates[2])[1, 1];
  // The sizes differ from pass to pass.
  for (k in 1 : 3) {
    target += sum(ode_adams_tol(subject, rates[1 : counts[k]], 0, times[1 : k], 1e-9, 1e-9, 10000, rates, k)[k]);
  }
  for (k in 1 : 20) {
    target += ode_bdf_tol(subject, [k]', 0, {0.1 * k}, 1e-9, 1e-9, 10000, each, k)[1, 1];
  }
  target += ode_adjoint_tol_ctl(predation, first, 0, times, 1e-9, [1e-9, 1e-9]', 1e-9, [1e-9, 1e-9]', 1e-9, 1e-9,
                                10000, 100, 1, 2, 2, rates)[2, 2];
  target += integrate_ode(older, y0, 0, times, theta, {0.3}, {2})[3, 2];
  target += integrate_ode_rk45(older, y0, start, times, theta, {0.3}, {2}, 1e-8, 1e-8, 1e4)[3, 2];
  target += integrate_ode_adams(older, y0, 0, times, theta, {0.1}, {3})[2, 2];
  target += integrate_ode_bdf(older, y0, 0, times, theta, {0.2}, {1})[1, 2];
}
generated quantities {
  array[1] vector[2] later = ode_bdf(predation, first, 0, {5}, rates);
}
