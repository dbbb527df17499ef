import { useQuery } from "@tanstack/react-query";
import { useLayoutEffect } from "react";
import { answer, publicApi } from "@/api/client";
import type { Schemas } from "@/api/types";
import { colourVariables } from "./palette";

export type Brand = Schemas["TenantConfig"];

/** A picture's address on this origin, which under a subdomain is not the one that the API names. */
export const samePlace = (url: string) => new URL(url).pathname;

/**
 * An organisation's look, by its code or id. While the component is mounted, the page takes its colours and favicon.
 * Undefined while it loads; null if there is none to be had, and the product's own look stays.
 */
export function useBrand(tenant: string | undefined): Brand | null | undefined {
  const { data, isError } = useQuery({
    queryKey: ["brand", tenant],
    queryFn: () => answer(publicApi.GET("/tenants/config", { params: { query: { code: tenant ?? "" } } })),
    enabled: Boolean(tenant),
    staleTime: 5 * 60_000,
  });
  const { primary_colour, accent_colour, favicon_url } = data ?? {};

  useLayoutEffect(() => {
    const { style } = document.documentElement;
    const variables = Object.entries(colourVariables(primary_colour, accent_colour));
    for (const [name, value] of variables) style.setProperty(name, value);
    return () => {
      for (const [name] of variables) style.removeProperty(name);
    };
  }, [primary_colour, accent_colour]);

  useLayoutEffect(() => {
    const usual = document.querySelector("link[rel=icon]");
    if (!favicon_url || !usual) return;
    const own = Object.assign(document.createElement("link"), { rel: "icon", href: samePlace(favicon_url) });
    usual.replaceWith(own);
    return () => own.replaceWith(usual);
  }, [favicon_url]);

  return data ?? (isError || !tenant ? null : undefined);
}
