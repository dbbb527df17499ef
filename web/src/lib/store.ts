import { useSyncExternalStore } from "react";

/** State that outlives a component, or that code outside React changes. */
export class Store<State> {
  private readonly listeners = new Set<() => void>();

  constructor(protected current: State) {}

  state = () => this.current;

  subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  set(state: State) {
    this.current = state;
    for (const listener of this.listeners) listener();
  }
}

export const useStore = <State>(store: Store<State>) => useSyncExternalStore(store.subscribe, store.state);
