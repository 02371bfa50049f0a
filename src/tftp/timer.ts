/**
 * The wait doubles at each resend (RFC 1123, 4.2.3.2), up to this. It must grow past a client's own
 * timeout. Some clients restart their timer at every packet and resend only when it expires, so
 * frequent resends of ours would keep them silent.
 */
const MAX_BACKOFF_SECONDS = 8;

const STORAGE_SECONDS = 60;

interface TimerOptions {
  readonly timeout: number;
  readonly retries: number;
  resend(): void;
  giveUp(on: "client" | "storage"): void;
}

/** Times a transfer's wait for its client, or for its storage. */
export class Timer {
  /** In seconds, if the client named one. It is kept to exactly, with no back-off (RFC 2349). */
  clientTimeout?: number;
  #timeout?: NodeJS.Timeout;
  /** Whether `#timeout` is a first wait for the client, which can be restarted as it is. */
  #reusable = false;
  #deferred?: NodeJS.Timeout;
  #expiry?: NodeJS.Immediate;
  #paused = false;
  /** The action of a wait that ran out during the pause. */
  #due?: () => void;
  readonly #options: TimerOptions;

  constructor(options: TimerOptions) {
    this.#options = options;
  }

  awaitClient(): void {
    this.#cancelPending();
    if (this.#reusable) this.#timeout?.refresh();
    else this.#awaitClient(0);
  }

  awaitStorage(): void {
    this.after(STORAGE_SECONDS, () => this.#options.giveUp("storage"));
  }

  /** Does `action` shortly, unless a new wait begins first. The wait under way goes on. */
  defer(ms: number, action: () => void): void {
    this.#deferred ??= setTimeout(() => {
      this.#deferred = undefined;
      action();
    }, ms);
  }

  /** Replaces whatever wait was under way. */
  after(seconds: number, action: () => void): void {
    this.stop();
    this.#timeout = setTimeout(() => {
      if (this.#paused) this.#due = action;
      else action();
    }, 1000 * seconds);
  }

  /** Until `resume`, a wait that runs out does nothing. */
  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    const due = this.#due;
    this.#paused = false;
    this.#due = undefined;
    due?.();
  }

  stop(): void {
    clearTimeout(this.#timeout);
    this.#reusable = false;
    this.#cancelPending();
  }

  #cancelPending(): void {
    clearTimeout(this.#deferred);
    clearImmediate(this.#expiry);
    this.#deferred = undefined;
    this.#expiry = undefined;
    this.#due = undefined;
  }

  #awaitClient(resends: number): void {
    const { timeout, retries, resend, giveUp } = this.#options;
    const backedOff = Math.max(timeout, Math.min(timeout * 2 ** resends, MAX_BACKOFF_SECONDS));
    const expire = (): void => {
      if (resends === retries) {
        giveUp("client");
      } else {
        resend();
        this.#awaitClient(resends + 1);
      }
    };
    this.after(this.clientTimeout ?? backedOff, () => {
      // Timers run before sockets are read. On a busy machine the answer may be waiting in one.
      this.#expiry = setImmediate(expire);
    });
    this.#reusable = resends === 0;
  }
}
