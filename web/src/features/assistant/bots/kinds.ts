import { BotMessageSquare, Workflow } from "lucide-react";
import { useLocation } from "react-router";
import type { Kind } from "./queries";

export const KINDS = {
  chatbot: {
    plural: "Chatbots",
    icon: BotMessageSquare,
    about: "A chatbot answers your website's visitors from your knowledge bases, and quotes what it relies on.",
  },
  chatflow: {
    plural: "Chatflows",
    icon: Workflow,
    about: "A chatflow leads your website's visitors through steps that you draw: questions, look-ups and a hand-over.",
  },
};

/** The two kinds share their screens, and the address tells them apart. */
export const useKind = (): Kind => (useLocation().pathname.startsWith("/chatflows") ? "chatflow" : "chatbot");
