// What a worker needs to rebuild a Stan model. It does not load stanc3.
export { stanFromSaved } from "./body.js";
