<w:footnotes><w:footnote w:id='2'><w:p><w:r><w:t>Within 30 days.</w:t></w:r></w:p></w:footnote></w:footnotes>
