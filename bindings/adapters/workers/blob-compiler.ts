// The script that an embedded Web Worker loads for compiled functions and Stan models.
export { fromSaved } from "../../languages/javascript/from-saved.js";
export { stanFromSaved } from "../../languages/stan/from-saved.js";
