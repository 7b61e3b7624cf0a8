// Worked models. Each is the body of a function of `m`.

const SCHOOLS_DATA = `const y = [28, 8, -3, 7, -1, 1, 18, 12];
const se = [15, 10, 16, 11, 9, 11, 10, 18];

const mu = m.param("mu", m.normal(0, 5));
const tau = m.param("tau", m.halfCauchy(5));`;

export const EXAMPLES: Record<string, string> = {
  "Eight schools": `// The effect of coaching in eight schools, with
// its standard error in each (Rubin, 1981).
${SCHOOLS_DATA}

// Sampling z in place of theta avoids a funnel.
const z = m.param("z", m.normal(0, 1), { size: 8 });
const theta = m.track("theta", z.mul(tau).add(mu));

m.observe("y", m.normal(theta, se), y);
`,
  "Eight schools, with a funnel": `// The same posterior, written so that NUTS has
// trouble where tau is small. See the pairs plot.
${SCHOOLS_DATA}
m.track("logTau", tau.log());

const theta = m.param("theta", m.normal(mu, tau), {
  size: 8,
});
m.observe("y", m.normal(theta, se), y);
`,
  "A line with an outlier": `// Made-up data near y = 1 + 2x. Try m.normal(line,
// sigma), and see the outlier drag the slope.
const x = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
const y = [-7.2, -4.7, -3.1, -1.3, 1.2, 3.1, 4.6, 7.3, 0];

const intercept = m.param("intercept", m.normal(0, 10));
const slope = m.param("slope", m.normal(0, 10));
const sigma = m.param("sigma", m.halfNormal(3));

const line = slope.mul(x).add(intercept);
m.observe("y", m.studentT(3, line, sigma), y);
`,
  "Two conversion rates": `// Made-up counts from an A/B test. The mean of
// bIsBetter is the probability that it is.
const visits = [1040, 1010];
const sales = [52, 71];

const rate = m.param("rate", m.beta(1, 1), { size: 2 });
m.observe("sales", m.binomial(visits, rate), sales);

m.track("lift", rate.at(1).div(rate.at(0)).sub(1));
m.track("bIsBetter", rate.at(1).gt(rate.at(0)));
`,
};
