// Work in a worker, one job at a time. Cancelling ends the worker, so it stops even a loop that never yields.
import { messageOf } from "./dom.js";

type Message<Update, Result> = { update: Update } | { result: Result } | { failure: Failure };

export interface Failure {
  message: string;
  /** The line of the visitor's own text that is at fault, if that is known. */
  line?: number;
}

export interface Listeners<Update, Result> {
  onUpdate?(update: Update): void;
  onResult(result: Result): void;
  onFailure(failure: Failure): void;
}

/** The page's side. An idle worker is kept, with whatever it has compiled. */
export class Background<Request, Update, Result> {
  readonly #spawn: () => Worker;
  #worker: Worker | undefined;
  #isBusy = false;

  constructor(spawn: () => Worker) {
    this.#spawn = spawn;
  }

  /** Starts a job, in place of any that is under way. */
  start(request: Request, listeners: Listeners<Update, Result>): void {
    this.cancel();
    this.#worker ??= this.#spawn();
    this.#isBusy = true;
    this.#worker.onmessage = ({ data }: MessageEvent<Message<Update, Result>>): void => {
      if ("update" in data) {
        listeners.onUpdate?.(data.update);
        return;
      }
      this.#isBusy = false;
      if ("result" in data) listeners.onResult(data.result);
      else listeners.onFailure(data.failure);
    };
    this.#worker.onerror = (event): void => {
      this.cancel();
      listeners.onFailure({ message: event.message ?? "The worker did not load. Reload the page." });
    };
    this.#worker.postMessage(request);
  }

  cancel(): void {
    if (!this.#isBusy || !this.#worker) return;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = undefined;
    this.#isBusy = false;
  }
}

/** The worker's side. */
export function answer<Request, Update, Result>(
  work: (request: Request, report: (update: Update) => void) => Result | Promise<Result>,
): void {
  const send = (message: Message<Update, Result>): void => postMessage(message);
  addEventListener("message", async ({ data }: MessageEvent<Request>) => {
    try {
      send({ result: await work(data, (update) => send({ update })) });
    } catch (error) {
      send({ failure: { message: messageOf(error), line: (error as Failure | null)?.line } });
    }
  });
}
