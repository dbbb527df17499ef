import { Logo } from "@/components/logo";
import { samePlace, type Brand } from "./brand";

/** On white in both schemes, as most logos are drawn for paper. */
export function OwnLogo({ src, name }: { src: string; name: string }) {
  return <img src={src} alt={name} className="h-10 w-auto max-w-44 rounded-md bg-paper object-contain px-2 py-1" />;
}

/** An organisation's logo, or else its name. It holds its place while the brand loads. */
export function BrandMark({ brand }: { brand: Brand | null | undefined }) {
  if (brand?.logo_url) return <OwnLogo src={samePlace(brand.logo_url)} name={brand.name} />;
  return (
    <span className={brand === undefined ? "opacity-0" : undefined}>
      <Logo name={brand?.name} />
    </span>
  );
}
