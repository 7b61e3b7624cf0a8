// The prior's scale is data, so that it is set in one place for both sides.
data {
  int<lower=1> N;
  int<lower=1> D;
  matrix[N, D] X;
  int<lower=0, upper=1> y[N];
  real<lower=0> prior_scale;
}
parameters {
  vector[D] beta;
}
model {
  beta ~ normal(0, prior_scale);
  y ~ bernoulli_logit_glm(X, 0, beta);
}
