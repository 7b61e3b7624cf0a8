// The script that `workerPool` embeds for browsers. The page gives it the compiler's address along with the first
// compiled function, so a page that has none never loads the compiler.
import { serve } from "./serve.js";

serve([], (address) => import(/* webpackIgnore: true */ /* @vite-ignore */ address as string));
