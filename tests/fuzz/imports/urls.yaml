name: Fees
url: https://example.gov/fees
tags: [visa]
headers: {X-A: b}
cookies: {a: b}
filter:
- css: {selector: main, exclude: .ad}
- xpath: //table[2]/tr[contains(@class, 'a')]
- re.sub: {pattern: '\d+ views'}
- jq: .fees[0].amount
- grepi: Updated
---
navigate: https://example.gov/app
wait_for: 5
filter: element-by-id:fees,html2text
---
command: &c date
name: *c
