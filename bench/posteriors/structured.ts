// The models of posteriordb (stan-dev/posteriordb) that are not plain regressions.
import { type Model, model } from "fermiac";

export function eightSchools({ J, y, sigma }: { J: number; y: number[]; sigma: number[] }): Model {
  return model((m) => {
    const mu = m.param("mu", m.normal(0, 5));
    const tau = m.param("tau", m.halfCauchy(5));
    const z = m.param("z", m.normal(0, 1), { size: J });
    const theta = m.track("theta", z.mul(tau).add(mu));
    m.observe(m.normal(theta, sigma), y);
  });
}

export function garch({ y, sigma1 }: { y: number[]; sigma1: number }): Model {
  return model((m) => {
    const mu = m.param("mu", m.flat());
    const alpha0 = m.param("alpha0", m.flat(), { lower: 0 });
    const alpha1 = m.param("alpha1", m.flat(), { lower: 0, upper: 1 });
    const beta1 = m.param("beta1", m.flat(), { lower: 0, upper: m.sub(1, alpha1) });
    const later = m.scan(sigma1 ** 2, y.slice(0, -1), (variance, previous) =>
      alpha0.add(alpha1.mul(previous.sub(mu).square())).add(beta1.mul(variance)),
    );
    m.observe(m.normal(mu, m.concat([sigma1 ** 2, later]).sqrt()), y);
  });
}

export function gaussianProcess({ N, x, y }: { N: number; x: number[]; y: number[] }): Model {
  const squaredDistances = x.map((a) => x.map((b) => (a - b) ** 2));
  return model((m) => {
    const rho = m.param("rho", m.gamma({ shape: 25, rate: 4 }));
    const alpha = m.param("alpha", m.halfNormal(2));
    const sigma = m.param("sigma", m.halfNormal(1));
    const kernel = m.div(squaredDistances, rho.square().mul(-2)).exp().mul(alpha.square());
    m.observe(m.multivariateNormal({ covariance: kernel.add(m.identity(N).mul(sigma)) }), y);
  });
}

/** The forward algorithm, rescaled at each step as in the Stan program. */
export function hiddenMarkov({ y }: { y: number[] }): Model {
  return model((m) => {
    const theta1 = m.param("theta1", m.dirichlet([1, 1]));
    const theta2 = m.param("theta2", m.dirichlet([1, 1]));
    const mu = m.param("mu", m.normal([3, 10], 1), { lower: 0, ordered: true });
    const likelihoods = m
      .normal(mu, 1)
      .logDensity(m.reshape(y, y.length, 1))
      .exp();
    const { total } = m.scan(
      { predicted: [0.5, 0.5], total: 1 },
      likelihoods,
      ({ predicted }, likelihood) => {
        const joint = predicted.mul(likelihood);
        return { predicted: joint.matmul([theta1, theta2]).div(joint.sum()), total: joint.sum() };
      },
    );
    m.addLogDensity(total.log());
  });
}

export function normalMixture({ y }: { y: number[] }): Model {
  return model((m) => {
    const mu = m.param("mu", m.normal(0, 2), { size: 2, ordered: true });
    const sigma = m.param("sigma", m.halfNormal(2), { size: 2 });
    const theta = m.param("theta", m.beta(5, 5));
    const components = [0, 1].map((k) => m.normal(mu.at(k), sigma.at(k)));
    m.observe(m.mixture(components, [theta, m.sub(1, theta)]), y);
  });
}
