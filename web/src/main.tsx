import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { RouterProvider } from "react-router/dom";
import { Toaster } from "sonner";
import { queryClient } from "./api/query-client";
import { router } from "./app/routes";
import { rememberTenant } from "./features/accounts";
import { applyTheme, savedTheme } from "./lib/theme";
import "./styles.css";

const TOAST = {
  background: "var(--color-ink)",
  color: "var(--color-canvas)",
  border: 0,
  fontFamily: "var(--font-sans)",
};

applyTheme(savedTheme());
rememberTenant();

createRoot(document.getElementById("root") ?? document.body).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <RouterProvider router={router} />
      <Toaster position="bottom-center" toastOptions={{ style: TOAST }} />
    </QueryClientProvider>
  </StrictMode>,
);
