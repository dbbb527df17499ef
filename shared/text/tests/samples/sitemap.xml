<urlset><url><loc>https://gazette.example/order</loc><lastmod>2026-05-04</lastmod></url></urlset>
