// A child of the build, which compiles its share of the kernels into the cache.
import { compileToCache, type Unit } from "./kernel-cache.js";

const share: Unit[] = JSON.parse(process.argv[2]);
for (const unit of share) await compileToCache(unit);
