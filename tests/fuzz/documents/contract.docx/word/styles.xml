<w:styles><w:style w:styleId='H'><w:name w:val='heading 1'/><w:basedOn w:val='N'/><w:pPr><w:outlineLvl w:val='0'/><w:numPr><w:numId w:val='1'/></w:numPr></w:pPr></w:style></w:styles>
