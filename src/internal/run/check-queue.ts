import type { CheckRequest } from "./protocol.ts";

type Queued = Pick<Required<CheckRequest>, "spec" | "check">;

/** Checks of the same methods can share their execution, so they should go to the same process. */
export function groupOf({ check }: Queued): string {
  return check.methods.map(({ contract, signature }) => `${contract}.${signature}`).join() || check.step;
}

/** Hands out all the checks of one spec before any of the next, so a process never needs a spec twice. */
export class CheckQueue<Job extends Queued> {
  readonly #specs = new Map<Job["spec"], Map<string, Job[]>>();
  #size = 0;

  get size(): number {
    return this.#size;
  }

  add(job: Job): void {
    const groups = this.#specs.get(job.spec) ?? new Map<string, Job[]>();
    const jobs = groups.get(groupOf(job)) ?? [];
    jobs.push(job);
    this.#specs.set(job.spec, groups.set(groupOf(job), jobs));
    this.#size++;
  }

  /** Prefers the taker's `own` group, then one that is not `claimed`, and otherwise helps with another's. */
  take(own?: string, claimed: (string | undefined)[] = []): Job | undefined {
    const [first] = this.#specs;
    if (first === undefined) return undefined;
    const [spec, groups] = first;
    const names = [...groups.keys()];
    const group = names.find((name) => name === own) ?? names.find((name) => !claimed.includes(name)) ?? names[0] ?? "";
    const jobs = groups.get(group) ?? [];
    const job = jobs.shift();
    if (jobs.length === 0) groups.delete(group);
    if (groups.size === 0) this.#specs.delete(spec);
    this.#size--;
    return job;
  }
}
