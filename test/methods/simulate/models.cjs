// Functions that workers import by name.
exports.walk = function walk({ start, drift }, rng) {
  const path = [start];
  for (let step = 0; step < 3; step++) path.push(path[step] + drift + rng.normal());
  return { path, up: path[3] > start };
};
