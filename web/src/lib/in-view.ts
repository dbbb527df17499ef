import { useEffect, useSyncExternalStore } from "react";
import type { Schemas } from "@/api/types";

export type Subject = keyof Schemas["AssistantContext"];
export type InView = Partial<Record<Subject, { value: string | number; name: string }>>;

let inView: InView = {};
const listeners = new Set<() => void>();

function show(subject: Subject, thing: InView[Subject]) {
  inView = { ...inView, [subject]: thing };
  listeners.forEach((listener) => listener());
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Tells the assistant of something on screen, for as long as it is there. */
export function useShowing(subject: Subject, value: string | number | undefined, name = "") {
  useEffect(() => {
    if (value === undefined) return;
    show(subject, { value, name });
    return () => show(subject, undefined);
  }, [subject, value, name]);
}

export const useInView = () => useSyncExternalStore(subscribe, () => inView);
