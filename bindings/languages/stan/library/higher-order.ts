// Stan's functions for spreading a sum or a map over threads. Here chains run in parallel, so these only call.
import {
  allocate,
  type Callback,
  type Container,
  checkSizes,
  choose,
  computed,
  gt,
  increase,
  type Library,
  loop,
  rejectUnless,
  type Scalar,
  Stored,
  Tuple,
  type Value,
  variable,
} from "../code/index.js";

function reduceSum(partialSum: Callback, terms: Value, grainSize: Scalar, ...shared: Value[]): Scalar {
  rejectUnless(gt(grainSize, 0), "the grain size must be positive", grainSize);
  let first = terms;
  while (first instanceof Tuple) [first] = first.items;
  const { length } = first as Container;
  return choose(
    gt(length, 0),
    () => partialSum(terms, 1, length, ...shared) as Scalar,
    () => 0,
  );
}

/** The results may differ in length, so they are appended to an array that grows. */
function mapRect(
  f: Callback,
  shared: Container,
  own: Container,
  reals: Container,
  ints: Container,
): Container {
  for (const data of [reals, ints]) checkSizes(own.length, data.length, "the numbers of shards");
  const [{ array }, count] = [allocate("vector", [0]), variable(0)];
  const results = new Stored("vector", [count], array);
  const common = computed(shared);
  loop(own.length, (k) => {
    const result = f(common, own.item(k), reals.item(k), ints.item(k)) as Container;
    loop(result.length, (i) => {
      results.set([count], result.at(i));
      increase(count, 1);
    });
  });
  return results;
}

export const HIGHER_ORDER: Library = {
  reduce_sum: reduceSum,
  reduce_sum_static: reduceSum,
  map_rect: mapRect,
};
