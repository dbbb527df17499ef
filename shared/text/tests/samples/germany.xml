<dokumente builddate="20260504080000"><norm><metadaten><enbez>§ 1</enbez><titel>Gebühr</titel></metadaten>
<textdaten><text><Content><P>(1) Die Gebühr beträgt 60 Euro.</P><P>(2) Sie ist sofort fällig.</P></Content></text></textdaten></norm></dokumente>
