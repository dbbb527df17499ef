import { useLocation, useNavigate, useParams, useSearchParams } from "react-router";

/** One query parameter as state, so that the view has its own address. Empty means absent. Setting it `clears` others. */
export function useUrlState(name: string, clears?: string[]): [string, (value: string) => void] {
  const [params] = useSearchParams();
  const navigate = useNavigate();
  const withParam = useWithParam();
  const set = (value: string) =>
    void navigate(withParam(name, value, clears), { replace: true, preventScrollReset: true });
  return [params.get(name) ?? "", set];
}

/** Makes links to this view with one query parameter changed. */
export function useWithParam() {
  const { search } = useLocation();
  return (name: string, value: string, clears: string[] = []) => {
    const params = new URLSearchParams(search);
    for (const other of clears) params.delete(other);
    if (value) params.set(name, value);
    else params.delete(name);
    return { search: params.toString() };
  };
}

/** The `:id` in the route's path. */
export function useRouteId(): string {
  const { id } = useParams();
  if (!id) throw new Error("This route has no :id.");
  return id;
}

/** A parameter's value, if it is one of those that are known. */
export const oneOf = <Key extends string>(known: Record<Key, unknown>, value: string | null) =>
  value !== null && Object.hasOwn(known, value) ? (value as Key) : undefined;
