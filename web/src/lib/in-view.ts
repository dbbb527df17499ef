import { useEffect } from "react";
import type { Schemas } from "@/api/types";
import { Store, useStore } from "./store";

export type Subject = keyof Schemas["AssistantContext"];
export type InView = Partial<Record<Subject, { value: string | number; name: string }>>;

const inView = new Store<InView>({});

const show = (subject: Subject, thing: InView[Subject]) => inView.set({ ...inView.state(), [subject]: thing });

/** Tells the assistant of something on screen, for as long as it is there. */
export function useShowing(subject: Subject, value: string | number | undefined, name = "") {
  useEffect(() => {
    if (value === undefined) return;
    show(subject, { value, name });
    return () => show(subject, undefined);
  }, [subject, value, name]);
}

export const useInView = () => useStore(inView);
