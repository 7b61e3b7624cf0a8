import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";

const folder = resolve(process.env.FERMIAC_REFERENCE_DATA ?? "../shared/data");
if (!existsSync(folder)) throw new Error(`No reference data at ${folder}. Set FERMIAC_REFERENCE_DATA.`);

export const referencePath = (path: string) => resolve(folder, path);

export const referenceJson = (path: string) => JSON.parse(readFileSync(referencePath(path), "utf8"));
