export { AffectedWork } from "./reliances/affected-work";
export { Dependents } from "./reliances/dependents";
export { FactChange, NeedsReexamination } from "./reliances/marks";
export { Reexaminations } from "./reliances/reexaminations";
export { Reliances } from "./reliances/reliances";
