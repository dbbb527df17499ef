import { queryOptions } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import { useAction } from "@/lib/use-action";

const RETURN_KEY = "drive-return";

export const connectionQuery = queryOptions({
  queryKey: ["drive", "connection"],
  queryFn: () => answer(api.GET("/drive/connection")),
});

/** The screen that was left for Google's. */
export const returnPath = () => sessionStorage.getItem(RETURN_KEY) ?? "/matters";

/** Leaves for Google's consent screen. */
export const useConnect = () =>
  useAction(async () => {
    const { url } = await answer(api.POST("/drive/consent"));
    sessionStorage.setItem(RETURN_KEY, location.pathname + location.search);
    location.assign(url);
  });
