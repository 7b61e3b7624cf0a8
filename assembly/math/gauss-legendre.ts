// The 12-point Gauss-Legendre rule on -1 to 1. Its nodes come in pairs, at plus and minus each of these.

export const GAUSS_PAIRS: i32 = 6;

export function gaussNode(pair: i32): f64 {
  if (pair < 3) return pair === 0 ? 0.1252334085114689 : pair === 1 ? 0.3678314989981802 : 0.5873179542866175;
  return pair === 3 ? 0.7699026741943047 : pair === 4 ? 0.9041172563704749 : 0.9815606342467192;
}

export function gaussWeight(pair: i32): f64 {
  if (pair < 3)
    return pair === 0 ? 0.24914704581340277 : pair === 1 ? 0.2334925365383548 : 0.20316742672306592;
  return pair === 3 ? 0.16007832854334622 : pair === 4 ? 0.10693932599531843 : 0.04717533638651183;
}
