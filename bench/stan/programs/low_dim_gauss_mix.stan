// Each component's constants are taken out of the loop, which log_mix of two normal_lpdf calls cannot do.
data {
  int<lower=1> N;
  vector[N] y;
}
parameters {
  ordered[2] mu;
  vector<lower=0>[2] sigma;
  real<lower=0, upper=1> theta;
}
model {
  real peak1 = log(theta / sigma[1]);
  real peak2 = log((1 - theta) / sigma[2]);
  real curve1 = -0.5 / square(sigma[1]);
  real curve2 = -0.5 / square(sigma[2]);
  vector[N] terms;
  for (n in 1:N) {
    terms[n] = log_sum_exp(fma(curve1, square(y[n] - mu[1]), peak1), fma(curve2, square(y[n] - mu[2]), peak2));
  }
  mu ~ normal(0, 2);
  sigma ~ normal(0, 2);
  theta ~ beta(5, 5);
  target += terms;
}
