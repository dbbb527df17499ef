/** What the API takes of each picture, and the longest side that is of any use on a screen or on paper. */
const LIMITS = { logo: { bytes: 500_000, side: 1000 }, favicon: { bytes: 100_000, side: 128 } };

function addressOf(file: File) {
  return new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(new Error("The file cannot be read."));
    reader.readAsDataURL(file);
  });
}

/**
 * Any picture that the browser can show, redrawn as a PNG that is small enough, as a `data:` address. So an SVG or an
 * ICO will do, and only its pixels reach the server.
 */
export async function toPng(file: File, kind: keyof typeof LIMITS): Promise<string> {
  const { bytes, side } = LIMITS[kind];
  const image = Object.assign(new Image(), { src: await addressOf(file) });
  await image.decode();
  const longest = Math.max(image.width, image.height);
  if (longest === 0) throw new Error("The picture has no size.");
  const fitting = side / longest;
  for (let scale = file.type === "image/svg+xml" ? fitting : Math.min(fitting, 1); ; scale *= 0.75) {
    const [width, height] = [Math.ceil(image.width * scale), Math.ceil(image.height * scale)];
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
    const png = canvas.toDataURL("image/png");
    if (png.length * 0.75 <= bytes) return png;
  }
}
