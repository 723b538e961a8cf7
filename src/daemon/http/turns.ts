/** Runs each partner's requests one after the other, in the order in which they came. */
export class Turns {
  private readonly queues = new Map<string, Promise<unknown>>();

  take<T>(partner: string, work: () => Promise<T>): Promise<T> {
    const done = (this.queues.get(partner) ?? Promise.resolve()).then(work);
    this.queues.set(
      partner,
      done.catch(() => {}),
    );
    return done;
  }
}
