import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { region } from "./support/screen";

const PAGE = `<!doctype html><title>Visa fees</title>
  <style>
    body { margin: 0; font: 22px/1.5 sans-serif }
    header { padding: 24px 120px; color: white; background: #1d3557 }
    main { padding: 0 120px }
    td, th { width: 320px; height: 50px; border-bottom: 1px solid #ccc; text-align: left }
  </style>
  <header><nav>Ministry of the Interior <span id="clock"></span></nav></header>
  <main>
    <h1>Visa fees</h1>
    <div id="fees">Loading…</div>
    <p>You pay when you apply, and the money is not returned if we refuse you.</p>
  </main>
  <script>
    clock.textContent = performance.timeOrigin;
    fetch("/fees").then((reply) => reply.text()).then((html) => (fees.innerHTML = html));
  </script>`;

const fees = (notice: string, fee: number) => `${notice}<table>
  <tr><th>Visa</th><th>Fee</th></tr>
  <tr><td>Transit</td><td>60 EUR</td></tr>
  <tr><td>Short stay</td><td>${fee} EUR</td></tr>
  <tr><td>Long stay</td><td>99 EUR</td></tr></table>`;

test("screenshots mark the words that changed, and not those that moved down", async ({ page, account, site }) => {
  test.slow();
  site.serve("/fees", fees("", 60));
  const source = await account.source({ project_id: await account.project(), url: site.serve("/visa", PAGE) });
  site.serve("/fees", fees("<p>Applications by post are suspended.</p>", 80));
  await page.goto(`/changes/${(await account.check(source)).revision_id}`);

  const marks = (side: string) => region(page, `Screenshot ${side}`).locator("rect");
  await expect(marks("before")).toHaveCount(1);
  await expect(marks("after")).toHaveCount(2);
  const [was, notice, is] = await Promise.all(
    [marks("before"), marks("after").first(), marks("after").last()].map((mark) =>
      mark.evaluate((rect: SVGRectElement) => ({ x: rect.x.baseVal.value, y: rect.y.baseVal.value })),
    ),
  );
  // The fee is in the table's third row and second column, which the notice has pushed down.
  expect(was?.x).toBeGreaterThan(430);
  expect(is?.x).toBe(was?.x);
  expect(notice?.x).toBeLessThan(130);
  expect((was?.y ?? 0) - (notice?.y ?? 0)).toBeGreaterThan(100);
  expect(is?.y).toBeGreaterThan(was?.y ?? 0);
  await inspect(page, "change-with-screenshots");
});
