// The systems of systems.ts, in one program so that it is compiled once. `system` picks one.
functions {
  vector predation(real t, vector y, real a, real b, real c, real d) {
    return [(a - b * y[2]) * y[1], (d * y[1] - c) * y[2]]';
  }
  vector epidemic(real t, vector y, real beta, real sigma, real gamma) {
    real infected = beta * y[1] * y[3];
    real onset = sigma * y[2];
    return [-infected, infected - onset, onset - gamma * y[3]]';
  }
  vector elimination(real t, vector y, real absorption, real most, real half) {
    real absorbed = absorption * y[1];
    return [-absorbed, absorbed - most * y[2] / (half + y[2])]';
  }
  vector oscillator(real t, vector y, real damping, real stiffness, real frequency) {
    return [y[2], sin(frequency * t) - damping * y[2] - stiffness * y[1] - 0.1 * y[1] * square(y[1])]';
  }
  vector chain(real t, vector y, vector rates) {
    int n = rows(y);
    vector[n] flow = rates .* y;
    return append_row(0, flow[1 : n - 1]) - flow;
  }
  vector robertson(real t, vector y, real a, real b, real c) {
    real slow = a * y[1];
    real fast = b * square(y[2]);
    real back = c * y[2] * y[3];
    return [back - slow, slow - fast - back, fast]';
  }
}
data {
  int system;
  int parameter_count;
  int states;
  int N;
  array[N] real times;
  vector[states] initial;
  real relative;
  real absolute;
}
parameters {
  vector[parameter_count] x;
}
model {
  vector[parameter_count] p = exp(x);
  int limit = 100000;
  for (subject in 1 : (system == 3 ? parameter_count - 2 : 1)) {
    array[N] vector[states] y;
    if (system == 1) {
      y = ode_rk45_tol(predation, p[5 : 6], 0, times, relative, absolute, limit, p[1], p[2], p[3], p[4]);
    } else if (system == 2) {
      y = ode_rk45_tol(epidemic, initial, 0, times, relative, absolute, limit, p[1], p[2], p[3]);
    } else if (system == 3) {
      y = ode_rk45_tol(elimination, initial, 0, times, relative, absolute, limit, p[subject + 2], p[1], p[2]);
    } else if (system == 4) {
      y = ode_rk45_tol(oscillator, initial, 0, times, relative, absolute, limit, p[1], p[2], p[3]);
    } else if (system == 5) {
      y = ode_rk45_tol(chain, initial, 0, times, relative, absolute, limit, p);
    } else {
      y = ode_bdf_tol(robertson, initial, 0, times, relative, absolute, limit, p[1], p[2], p[3]);
    }
    for (k in 1 : N) {
      target += -0.5 * dot_self(y[k]);
    }
  }
}
