// Tracks a turning boat from a radar's noisy range and bearing, through a gap in the readings.
import { normal, particleFilter, Rng, stateSpace } from "fermiac";

const STEPS = 40;
const RANGE_SD = 3;
const BEARING_SD = 0.03;

// The boat, which the filter never sees.
const rng = new Rng(1);
const truth = Array.from({ length: STEPS }, (_, t) => [
  100 + 60 * Math.sin(t / 25),
  60 * (1 - Math.cos(t / 25)),
]);
const readings = truth.map(([east, north], t) =>
  t >= 20 && t < 25
    ? undefined
    : [
        normal(Math.hypot(east, north), RANGE_SD).sample(rng),
        normal(Math.atan2(north, east), BEARING_SD).sample(rng),
      ],
);

// The state is east, north and their velocities. The boat stays east of the radar, so atan gives its bearing.
const boat = stateSpace<Float64Array>((m) => ({
  initial: m.normal([100, 0, 0, 0], [10, 10, 2, 2]),
  transition(x) {
    const velocity = x.slice(2, 4);
    return [m.normal(x.slice(0, 2).add(velocity), 0.3), m.normal(velocity, 0.2)];
  },
  observation(_reading, x) {
    const [east, north] = [x.at(0), x.at(1)];
    const range = east.square().add(north.square()).sqrt();
    return m.normal([range, north.div(east).atan()], [RANGE_SD, BEARING_SD]);
  },
}));

const filter = particleFilter({ model: boat, particles: 20_000, history: true, seed: 1 });
const place = (point: ArrayLike<number>): string => `(${point[0].toFixed(1)}, ${point[1].toFixed(1)})`;

const filtered = readings.map((reading, t) => {
  const { mean, sd, ess } = filter.step(reading);
  if (t % 4 === 0) {
    const note = reading ? `ESS ${ess.toFixed(0)}` : "no reading";
    console.log(`step ${t}: at ${place(truth[t])}, tracked to ${place(mean)} ± ${place(sd)}, ${note}`);
  }
  return mean;
});

function typicalMiss(track: readonly (ArrayLike<number> | undefined)[]): string {
  const squares = track.flatMap((at, t) =>
    at ? [(at[0] - truth[t][0]) ** 2 + (at[1] - truth[t][1]) ** 2] : [],
  );
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length).toFixed(2);
}

const raw = readings.map((seen) => seen && [seen[0] * Math.cos(seen[1]), seen[0] * Math.sin(seen[1])]);
const smoothed = filter.smooth().steps.map(({ mean }) => mean);
console.log(
  `\nRMS miss: readings ${typicalMiss(raw)}, filtered ${typicalMiss(filtered)}, smoothed ${typicalMiss(smoothed)}`,
);

const ahead = filter.forecast(10)[9];
console.log(`Ten steps ahead: ${place(ahead.mean)} ± ${place(ahead.sd)}`);
for (const { message } of filter.warnings) console.log(message);
