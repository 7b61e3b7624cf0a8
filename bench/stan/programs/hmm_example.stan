// The forward algorithm for two states, rescaled at each step, which is cheaper than working in logs.
data {
  int<lower=1> N;
  vector[N] y;
}
parameters {
  simplex[2] theta1;
  simplex[2] theta2;
  positive_ordered[2] mu;
}
model {
  vector[N] first = exp(-0.5 * square(y - mu[1]));
  vector[N] second = exp(-0.5 * square(y - mu[2]));
  vector[N] total;
  real gap = theta1[1] - theta2[1];
  real predicted = 0.5;
  for (t in 1:N) {
    real joint = predicted * first[t];
    total[t] = fma(1 - predicted, second[t], joint);
    predicted = fma(gap, joint / total[t], theta2[1]);
  }
  mu ~ normal([3, 10], 1);
  target += log(total);
}
