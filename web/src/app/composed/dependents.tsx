export { Dependents as default } from "@/features/compliance";
